#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace leafwise::logs {

/// Whether text names a unit. The caller knows units; this library does not.
using IsUnit = std::function<bool(const std::string&)>;

struct Heading {
  std::string name;
  std::string unit;
};

/// "T (°C)", "T [°C]" or "T, °C". Bracketed text that is no unit is part of the name.
Heading split_heading(std::string_view cell, const IsUnit& is_unit);

/// The cells of a header that `name` can mean: those that match best, so perhaps none or several.
std::vector<std::size_t> find_columns(const std::vector<std::string>& header, std::string_view name,
                                      const IsUnit& is_unit);

}  // namespace leafwise::logs
