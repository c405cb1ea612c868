#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "common/text/number.hpp"
#include "common/text/time.hpp"

namespace leafwise::logs {

/// What a user may say where the file does not.
struct Hints {
  std::optional<text::DecimalMark> decimal;
  std::optional<text::DateOrder> dates;
  /// The name of the column with the time, and its unit if that is a number.
  std::optional<std::string> time;
  std::optional<std::string> time_unit;
  /// The line with the columns' names, or 0 where there is none.
  std::optional<std::size_t> header_line;
  /// Of a workbook: a sheet's name, or its number.
  std::optional<std::string> sheet;
  /// For messages: whether they are given as --decimal comma, or as decimal="comma".
  bool are_flags = true;

  /// For a message. `hint` is the name of the setting, such as headerLine.
  [[nodiscard]] std::string spelt(const std::string& hint, const std::string& value) const;

  /// Takes a setting of the plugin replay, unless that hint is given already. Other names are
  /// ignored, and a wrong value is refused.
  void take(const std::string& name, const std::string& value);
};

/// "point" or "comma"; "dmy", "mdy" or "ymd"; a line's number or "none". Others are refused.
text::DecimalMark parse_mark(const std::string& word);
text::DateOrder parse_order(const std::string& word);
std::size_t parse_header_line(const std::string& word);

}  // namespace leafwise::logs
