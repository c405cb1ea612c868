#include "common/logs/cells.hpp"

#include <algorithm>

#include "common/text/number.hpp"
#include "common/text/time.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

bool is_one_of(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(
      words, [&](std::string_view word) { return text::equal_ignoring_case(cell, word); });
}

}  // namespace

bool is_absent(std::string_view cell) {
  return is_one_of(cell, {"", "nan", "-nan", "na", "n/a", "#n/a"});
}

bool is_overload(std::string_view cell) {
  cell.remove_prefix(cell.starts_with('+') || cell.starts_with('-') ? 1 : 0);
  return is_one_of(cell, {"inf", "infinity", "∞", "ol", "over", "overload", "ovld"});
}

bool is_number(std::string_view cell) {
  return text::try_number(cell, text::DecimalMark::point) ||
         text::try_number(cell, text::DecimalMark::comma);
}

bool is_date(std::string_view cell) {
  return std::ranges::any_of(text::date_orders, [&](text::DateOrder order) {
    return text::try_local_time(cell, order).has_value();
  });
}

bool is_data(std::string_view cell) {
  return is_number(cell) || is_date(cell) || text::try_time_of_day(cell) ||
         is_one_of(cell, {"inf", "+inf", "-inf"});
}

}  // namespace leafwise::logs
