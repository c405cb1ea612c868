#include "common/logs/notation.hpp"

#include <algorithm>
#include <cmath>

#include "common/logs/cells.hpp"
#include "common/logs/records.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using text::DateOrder;
using text::DecimalMark;

/// Whether the second is the day after the first, when their years come first.
bool is_next_day(std::string_view before, std::string_view after) {
  const auto first = text::try_local_time(before, DateOrder::ymd);
  const auto second = text::try_local_time(after, DateOrder::ymd);
  return first && second && second->time - first->time == std::chrono::days(1);
}

}  // namespace

Notation::Notation(std::optional<DecimalMark> mark, std::optional<DateOrder> order)
    : is_stated_(mark.has_value()),
      shows_point_(mark == DecimalMark::point),
      shows_comma_(mark == DecimalMark::comma),
      is_order_stated_(order.has_value()),
      orders_(order ? std::vector{*order} : transformed(text::date_orders)) {}

void Notation::see_number(std::string_view cell, bool is_wanted, char separator) {
  const bool has_point = cell.find('.') != std::string_view::npos;
  const bool has_comma = cell.find(',') != std::string_view::npos;
  if (is_stated_ || (!has_point && !has_comma)) {
    return;
  }
  const std::string written = text_of(cell);
  if (text::could_be_grouped(written)) {
    // Those who write decimal commas do not separate cells by commas.
    const bool is_plain = has_point && separator == ',';
    saw_groupable_ = saw_groupable_ || (is_wanted && !is_plain && !(has_point && presumes_point_));
    presumes_point_ = presumes_point_ || (is_wanted && is_plain);
  } else if (is_number(written)) {
    (has_point ? shows_point_ : shows_comma_) = true;
  } else if (is_wanted && has_point && has_comma) {
    const bool is_point = grouped_number(written, DecimalMark::point).has_value();
    if (is_point || grouped_number(written, DecimalMark::comma)) {
      (is_point ? shows_point_ : shows_comma_) = shows_groups_ = true;
    }
  }
}

void Notation::see_date(std::string_view cell) {
  const std::string_view date = cell.substr(0, std::min(cell.find(':'), cell.size()));
  const std::string_view day = date == cell ? date : date.substr(0, date.find_last_of(" T"));
  if (is_order_stated_ || day == last_date_) {
    return;
  }
  std::vector<DateOrder> left;
  std::ranges::copy_if(orders_, std::back_inserter(left), [&](DateOrder order) {
    return text::try_local_time(day, order).has_value();
  });
  if (left.empty()) {
    return;
  }
  if (text::fixes_its_order(day)) {
    left.erase(left.begin() + 1, left.end());
  } else if (is_next_day(last_date_, day)) {
    left.back() = DateOrder::ymd;
    left.erase(left.begin(), left.end() - 1);
  } else if (left.size() > 1 && last_date_.size() > 2 && last_date_.substr(2) == day.substr(2)) {
    // A year does not change from one row to the next while all else stays.
    std::erase(left, DateOrder::ymd);
  }
  orders_ = left;
  last_date_ = day;
}

Notation::Verdict Notation::read(std::string_view cell, double& value) const {
  if (!shows_comma_) {
    if (const auto number = text::try_signed(cell); number && std::isfinite(*number)) {
      value = *number;
      return Verdict::number;
    }
  }
  const bool is_ascii =
      text::width(cell) == cell.size() && cell.find('\xA0') == std::string_view::npos;
  return cell.empty() ? Verdict::no_number
                      : read_with_care(is_ascii ? std::string(cell) : text_of(cell), value);
}

Notation::Verdict Notation::read_with_care(const std::string& cell, double& value) const {
  const bool has_comma = cell.find(',') != std::string::npos;
  const DecimalMark own = has_comma ? DecimalMark::comma : DecimalMark::point;
  const DecimalMark usual = shows_comma_ ? DecimalMark::comma : DecimalMark::point;
  const bool is_mixed = shows_point_ && shows_comma_;
  std::optional<double> number = text::try_number(cell, own);
  if ((own != usual || is_mixed) && text::could_be_grouped(cell)) {
    if (is_mixed || !(is_stated_ || shows_groups_)) {
      return Verdict::unsettled;
    }
    number = grouped_number(cell, usual);
  } else if (number && has_comma && presumes_point_ && !shows_point_) {
    // Then what has been read as 1.234 may have been 1234.
    return Verdict::unsettled;
  } else if (!number) {
    number = grouped_number(cell, usual);
  }
  value = number.value_or(0);
  return number ? Verdict::number : Verdict::no_number;
}

}  // namespace leafwise::logs
