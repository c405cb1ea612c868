#include "ncap/daemon/sampling/configuration.hpp"

#include <set>

namespace leafwise::ncap {

Configuration::Configuration(Selection chosen, const std::vector<std::string>& absent,
                             const Configuration* previous)
    : RigDescription(std::move(chosen), Loading::continuous),
      number(previous != nullptr ? previous->number + 1 : 1) {
  number_devices(previous);
  assembly = assemble(*this, {.absent = absent}, diagnostics);
  for (const Device& device : devices) {
    for (std::size_t i = 0; i < device.version->definitions.size(); ++i) {
      const auto& built = assembly.channels[device.first + i];
      if (built && roles.offers()[device.first + i].is_needed) {
        definitions[built->identity] = device.version->definitions[i];
      }
    }
  }
}

void Configuration::number_devices(const Configuration* previous) {
  constexpr unsigned last_possible_tim_id = 0xFFFF;
  std::map<std::string, unsigned> known;
  std::set<unsigned> taken;
  if (previous != nullptr) {
    last_tim_id_ = previous->last_tim_id_;
    for (const Device& device : previous->devices) {
      taken.insert(known[device.version->device->name] = device.tim_id);
    }
  }
  for (Device& device : devices) {
    device.tim_id = known[device.version->device->name];
    while (device.tim_id == 0) {
      last_tim_id_ = (last_tim_id_ % last_possible_tim_id) + 1;
      device.tim_id = taken.contains(last_tim_id_) ? 0 : last_tim_id_;
    }
  }
}

}  // namespace leafwise::ncap
