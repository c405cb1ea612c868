#pragma once

// What kind of thing a cell holds, whatever the file's notation.

#include <optional>
#include <string>
#include <string_view>

#include "common/text/number.hpp"

namespace leafwise::logs {

enum class CellKind : unsigned char {
  empty,
  /// It stands for a reading that is lacking, as NaN, OL and --- do.
  gap,
  word,
  number,
  /// A number with its unit.
  quantity,
  time
};

CellKind kind_of(std::string_view cell);

/// What readings and their times are made of.
constexpr bool is_figure(CellKind kind) {
  return kind >= CellKind::number;
}
constexpr bool is_numeric(CellKind kind) {
  return kind == CellKind::number || kind == CellKind::quantity;
}

/// Empty, or a word for "no reading".
bool is_absent(std::string_view cell);
/// A word for an overload.
bool is_overload(std::string_view cell);
/// A word for a reading that went wrong, such as ERR or #DIV/0!. A column may have that name too.
bool is_failure(std::string_view cell);
/// With either decimal mark.
bool is_number(std::string_view cell);
/// The same, with its value.
std::optional<double> try_either_mark(std::string_view cell);
/// In any order of day and month, and perhaps with a time of day.
bool is_date(std::string_view cell);

/// 1,234.5 or 1 234,5, without its separators. Nothing unless the groups are of three digits.
std::optional<double> grouped_number(std::string cell, text::DecimalMark mark);

/// 1.234 as 1.2340, so that its point cannot be taken to group thousands.
std::string plain_number(const std::string& digits);

struct Quantity {
  std::string_view number;
  /// Any text that follows the number.
  std::string_view unit;
};

/// "12.5 mV" or "45%". The unit is empty for any other cell, which is then the number.
Quantity split_quantity(std::string_view cell);

}  // namespace leafwise::logs
