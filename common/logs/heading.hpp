#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "common/logs/unit_spellings.hpp"

namespace leafwise::logs {

/// Where a column's unit was found.
enum class UnitSource {
  none,
  heading,
  /// At the end of the name, where nothing marks it as a unit. So it may be none.
  name,
  row,
  column,
  cells,
  settings
};

struct Heading {
  std::string name;
  std::string unit;
  UnitSource source = UnitSource::none;
  /// Without a unit: there is text in its place, which may be a unit that is not known.
  bool may_hide_unit = false;

  /// Its unit may be meant for something else. One that does not fit is then no cause to refuse.
  [[nodiscard]] bool is_guess() const {
    return source == UnitSource::name || source == UnitSource::settings;
  }
};

/// "T (°C)", "T [°C]", "T, °C", "T/°C", "T in °C", "T °C", "U_mV" or "Flow mL/min". Bracketed text
/// that is no unit is part of the name.
Heading split_heading(std::string_view cell, const IsUnit& is_unit);

/// A unit of that column, so spelt that C and F can have only one meaning where its name gives one.
std::string settled_unit(const Heading& heading, const std::string& unit);

bool is_named_as_time(const Heading& heading);
bool is_named_as_date(const Heading& heading);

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
