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

/// "T (°C)", "T [°C]", "T, °C", "T/°C", "T in °C" or "T °C". Bracketed text that is no unit is
/// part of the name.
Heading split_heading(std::string_view cell, const IsUnit& is_unit);

/// It has brackets, which may hold a unit that is not known.
bool may_hide_unit(const Heading& heading);

/// Such as "#3".
bool is_position(std::string_view name);

/// The names by which the cells of a header may be called: whole, without their units, by a
/// scanner's channel number or name as in "101 <Inlet> (C)", or by position as "#3".
class HeaderIndex {
 public:
  HeaderIndex() = default;
  HeaderIndex(const std::vector<std::string>& header, const IsUnit& is_unit);

  /// Those that match best, so perhaps none or several.
  [[nodiscard]] std::vector<std::size_t> find(std::string_view name) const;

 private:
  struct Entry {
    std::string spelling;
    std::size_t column;
    int rank;
  };

  /// By their spelling in lower case.
  std::unordered_multimap<std::string, Entry> entries_;
};

}  // namespace leafwise::logs
