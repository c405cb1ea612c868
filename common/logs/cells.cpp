#include "common/logs/cells.hpp"

#include <algorithm>
#include <cmath>

#include "common/logs/records.hpp"
#include "common/logs/unit_spellings.hpp"
#include "common/text/time.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using text::DecimalMark;
using text::is_one_of;

/// Of a number, a quantity or a time.
constexpr std::size_t longest_figure = 48;

/// Such as 123:00:01, or Tue Mar 17 10:00:00 2026. It is a time even if it cannot be read.
bool looks_like_time(std::string_view cell) {
  const std::size_t colon = cell.find(':');
  const bool has_clock = colon != std::string_view::npos && colon > 0 && colon + 2 < cell.size() &&
                         text::is_digit(cell[colon - 1]) && text::is_digit(cell[colon + 2]);
  const bool has_weekday = cell.size() > 3 && cell[3] == ' ' &&
                           is_one_of(cell.substr(0, 3), "mon tue wed thu fri sat sun");
  return has_clock && (text::is_digit(cell[0]) || has_weekday) &&
         cell.find_first_of(",;|\t=") == std::string_view::npos;
}

bool is_any_number(std::string_view cell) {
  if (cell.find_first_of("abcdfghijklmnopqrstuvwxyz:/") != std::string_view::npos) {
    return false;
  }
  const std::string written = text_of(cell);
  return is_number(written) || grouped_number(written, DecimalMark::point) ||
         grouped_number(written, DecimalMark::comma);
}

}  // namespace

CellKind kind_of(std::string_view cell) {
  if (cell.empty()) {
    return CellKind::empty;
  }
  if (const auto value = text::try_signed(cell); value && std::isfinite(*value)) {
    return CellKind::number;
  }
  if (cell.size() > longest_figure || std::ranges::none_of(cell, text::is_digit)) {
    const bool is_filler = cell.find_first_not_of("-+=_*.? ") == std::string_view::npos;
    return is_filler || is_absent(cell) || is_overload(cell) ? CellKind::gap : CellKind::word;
  }
  if (is_any_number(cell)) {
    return CellKind::number;
  }
  if (looks_like_time(cell) || is_date(cell) || text::try_time_of_day(cell)) {
    return CellKind::time;
  }
  const auto [number, unit] = split_quantity(cell);
  return !unit.empty() && is_usual_symbol(respelt(text_of(unit))) && is_any_number(number)
             ? CellKind::quantity
             : CellKind::word;
}

bool is_absent(std::string_view cell) {
  return cell.empty() || is_one_of(cell, "nan -nan na n/a #n/a");
}

bool is_overload(std::string_view cell) {
  cell.remove_prefix(cell.starts_with('+') || cell.starts_with('-') ? 1 : 0);
  return is_one_of(cell, "inf infinity ∞ ol over overload ovld");
}

bool is_failure(std::string_view cell) {
  return (cell.starts_with('#') && (cell.ends_with('!') || cell.ends_with('?'))) ||
         is_one_of(cell, "err error fail failed fault ovf overflow timeout none null invalid");
}

std::optional<double> try_either_mark(std::string_view cell) {
  const auto value = text::try_number(cell, DecimalMark::point);
  return value ? value : text::try_number(cell, DecimalMark::comma);
}

bool is_number(std::string_view cell) {
  return try_either_mark(cell).has_value();
}

bool is_date(std::string_view cell) {
  return std::ranges::any_of(text::date_orders, [&](text::DateOrder order) {
    return text::try_local_time(cell, order).has_value();
  });
}

std::optional<double> grouped_number(std::string cell, DecimalMark mark) {
  const bool is_point = mark == DecimalMark::point;
  const std::size_t first = cell.find_first_of(is_point ? ", '" : ". '");
  const std::size_t start = cell.starts_with('-') || cell.starts_with('+') ? 1 : 0;
  if (first <= start || first > start + 3 || cell[start] == '0') {
    return std::nullopt;
  }
  const char separator = cell[first];
  std::size_t at = first;
  for (; at < cell.size() && cell[at] == separator; at += 3) {
    cell.erase(at, 1);
    if (std::ranges::count_if(cell.substr(at, 3), text::is_digit) != 3) {
      return std::nullopt;
    }
  }
  const bool ends_there = at == cell.size() || cell[at] == (is_point ? '.' : ',');
  return ends_there && cell.find_first_of(".,") >= at ? text::try_number(cell, mark) : std::nullopt;
}

std::string plain_number(const std::string& digits) {
  return text::could_be_grouped(digits) ? digits + "0" : digits;
}

Quantity split_quantity(std::string_view cell) {
  const std::size_t sign = cell.starts_with('-') || cell.starts_with('+') ? 1 : 0;
  const std::size_t digits = text::number_length(cell.substr(sign), ".,");
  const std::string_view unit = text::trim(cell.substr(sign + digits));
  const bool has_unit = digits > 0 && !unit.empty() && (text::is_letter(unit[0]) || unit[0] == '%');
  return has_unit ? Quantity{cell.substr(0, sign + digits), unit} : Quantity{cell};
}

}  // namespace leafwise::logs
