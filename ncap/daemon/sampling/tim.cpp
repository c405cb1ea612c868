#include "ncap/daemon/sampling/tim.hpp"

#include "teds/dot0/from_device.hpp"

namespace leafwise::ncap {
namespace {

namespace dot0 = teds::dot0;

void check_channel(const teds::Device& tim, unsigned channel, unsigned lowest) {
  if (channel < lowest || channel > tim.channels.size()) {
    throw ServiceError(ErrorCode::unknown_destination,
                       "there is no such channel; ask TransducerDiscovery");
  }
}

}  // namespace

teds::Device as_tim_of(const std::string& host, teds::Device device) {
  device.uuid = device.uuid.empty() ? "on " + host : device.uuid;
  return device;
}

teds::Device as_tim_of(const std::string& host, const DeviceVersion& version) {
  teds::Device device = as_tim_of(host, *version.device);
  for (std::size_t i = 0; version.setup && i < device.channels.size(); ++i) {
    if (const auto& driver = version.setup->drivers[i]; driver && !driver->leaves.empty()) {
      device.channels[i].stages.clear();
    }
  }
  return device;
}

TransducerData read_data(const PublishedSample& sample, const Configuration::Device& tim,
                         unsigned channel) {
  check_channel(*tim.version->device, channel, 1);
  const ChannelId id = tim.first + channel - 1;
  const Offer& offer = sample.configuration->roles.offers()[id];
  const auto& [value, status] = sample.values[id];
  if (!offer.is_needed) {
    throw ServiceError(ErrorCode::illegal_mode,
                       "the channel is not read; give the rig an Input for its role");
  }
  if (status != Status::good) {
    throw ServiceError(status == Status::stale ? ErrorCode::time_out : ErrorCode::network_failure,
                       fmt::format("the channel is {}", to_string(status)));
  }
  const Affine to_si{offer.channel->unit.scale, offer.channel->unit.offset};
  return {fmt::format("{:.15g}", to_si(value)),
          sample.readings[id].time.value_or(sample.report.time)};
}

dot0::Teds teds_of(const teds::Device& tim, unsigned channel, unsigned type,
                   dot0::Edition edition) {
  check_channel(tim, channel, 0);
  std::vector<std::string> unsaid;
  unsigned owner = 0;
  for (dot0::Teds& one : dot0::from_device(tim, "", edition, unsaid)) {
    owner += one.code == dot0::channel_class ? 1 : 0;
    const bool is_known = owner == 0 || !tim.channels[owner - 1].is_pending;
    if (one.code == type && is_known && (owner == channel || type == dot0::meta_class)) {
      return std::move(one);
    }
  }
  throw ServiceError(ErrorCode::teds_error,
                     "it has no such TEDS; the TIM has the types 1 and 12, and a channel 3, 12 "
                     "and with a calibration 5");
}

}  // namespace leafwise::ncap
