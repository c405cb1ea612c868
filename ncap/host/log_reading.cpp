#include "ncap/host/log_reading.hpp"

#include <limits>

#include "framework/units/unit.hpp"

namespace leafwise::ncap {

logs::Units log_units() {
  return {is_unit,
          [](const std::string& from,
             const std::string& to) -> std::optional<std::pair<double, double>> {
            try {
              const Unit unit = parse_unit(with_degrees(to));
              const auto [scale, offset] = instrument_conversion(from, unit);
              return instrument_doubt(from, unit).empty() ? std::optional(std::pair(scale, offset))
                                                          : std::nullopt;
            } catch (const Refusal&) {
              return std::nullopt;
            }
          }};
}

std::string channel_unit(const logs::Heading& heading) {
  return logs::is_electrical(heading.name, heading.unit) ? heading.unit
                                                         : with_degrees(heading.unit);
}

void tell_remarks(const logs::Reader& reader, Diagnostics& diagnostics) {
  for (const auto& [line, message] : reader.remarks()) {
    const auto number = std::min<std::size_t>(line, std::numeric_limits<int>::max());
    diagnostics.warning({reader.source().name(), static_cast<int>(number)}, message);
  }
}

}  // namespace leafwise::ncap
