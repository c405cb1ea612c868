#pragma once

// What an instrument notes above its readings or beside them, as a key with one value or several.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/logs/records.hpp"

namespace leafwise::logs {

struct Setting {
  /// The key and then the values. Those of a row may each stand above the column that they are for.
  std::vector<std::string> cells;
  /// Of one that stands beside the readings: the column of its key.
  std::optional<std::size_t> beside;

  [[nodiscard]] const std::string& key() const { return cells.front(); }
  /// The first that is not empty.
  [[nodiscard]] std::string value() const;
};

/// A row that is not blank. One cell such as "Unit: mV" is taken apart.
Setting setting_of(const Record& row, char separator);

/// In lower case, and with nothing but its letters and digits. What is in brackets is left out.
std::string bare_key(std::string_view key);

/// Such as "Unit", "Vertical Units" or "Y_Unit_Label".
bool is_key_of_units(std::string_view key);
/// Of those, such as "Horizontal Units".
bool is_key_of_time_units(std::string_view key);
/// Such as "Channel" or "TraceName".
bool is_key_of_names(std::string_view key);

}  // namespace leafwise::logs
