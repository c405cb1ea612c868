#include "ncap/host/assemble/identity.hpp"

#include "framework/hash.hpp"

namespace leafwise::ncap {

Owner owner_of(const std::string& host, const teds::Device& device) {
  std::uint64_t digest = 0;
  const auto take = [&](const std::string& text) { digest = mix_text(mix(digest), text); };
  for (const auto* text :
       {&host, &device.manufacturer, &device.model, &device.serial, &device.uuid}) {
    take(*text);
  }
  // A sum, since the order of the channels means nothing.
  std::uint64_t calibrations = 0;
  for (const teds::Channel& channel : device.channels) {
    calibrations += channel.transducer.empty() ? 0 : mix_text(1, channel.name + channel.transducer);
    if (const auto& calibration = channel.calibration) {
      std::string facts = fmt::format("{}|{}|{}", channel.name, calibration->certificate,
                                      text::iso_date(calibration->date.value_or(Time())));
      for (const teds::Point& point : calibration->points) {
        facts += fmt::format("|{} {}", point.indicated, point.reference);
      }
      calibrations += mix_text(0, facts);
    }
  }
  return {host, device.serial, fmt::format("{:016x}", mix(digest, calibrations))};
}

std::uint64_t definition_of(const teds::Input& input) {
  return mix_text(mix(mix_text(0, input.role)), input.unit.name);
}

std::uint64_t digest_of(const teds::Quantity& quantity) {
  const auto& [place, name, value, unit, size, global_label, is_rounded, description, doubt] =
      quantity;
  return mix_text(0, size ? fmt::format("{} {} {} {} {} {} {} {}", value, unit.name, name,
                                        global_label, size->u(), size->dof(), size->bound_factor(),
                                        to_string(size->distribution()))
                          : fmt::format("{}", value));
}

}  // namespace leafwise::ncap
