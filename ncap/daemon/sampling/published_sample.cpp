#include "ncap/daemon/sampling/published_sample.hpp"

#include <array>

namespace leafwise::ncap {

std::string_view to_string(Health::Level level) {
  constexpr std::array names{"good", "unused", "degraded", "failed"};
  return names.at(static_cast<std::size_t>(level));
}

Health health_of(const PublishedSample& sample, std::size_t device) {
  const Configuration& configuration = *sample.configuration;
  const DeviceVersion& version = *configuration.devices[device].version;
  const ChannelId first = configuration.devices[device].first;
  Health health;
  std::size_t used = 0;
  std::size_t failed = 0;
  for (ChannelId id = first; id < first + version.device->channels.size(); ++id) {
    const auto& built = configuration.assembly.channels[id];
    if (!configuration.roles.offers()[id].is_needed || !built) {
      continue;
    }
    const Status status = built->reading ? sample.readings[id].status : Status::good;
    const bool has_failed = status == Status::stale || status >= Status::missing;
    const std::string& fault =
        has_failed ? sample.readings[id].reason : sample.instruments[device].module_fault;
    ++used;
    if (has_failed || (!built->reading && !fault.empty())) {
      health.reason = failed++ == 0 ? fault : health.reason;
    }
  }
  if (used > 0) {
    const auto level = failed < used ? Health::Level::degraded : Health::Level::failed;
    health.level = failed == 0 ? Health::Level::good : level;
  }
  return health;
}

}  // namespace leafwise::ncap
