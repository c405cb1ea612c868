#include "common/logs/row_time.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

/// In the year 9892. What lies beyond is in another unit.
constexpr double most_unix_time = 2.5e11;

std::optional<RowTime> date_of_row(const TimeColumn& time, const Record& row,
                                   const Notation& notation) {
  const auto clock = time.clock ? text::try_time_of_day(row.cell(*time.clock)) : Time::duration();
  std::optional<RowTime> found;
  for (const text::DateOrder order : notation.orders()) {
    if (const auto local =
            text::try_local_time(row.cell(time.column), order, notation.orders().size() == 1);
        local && clock) {
      const Time one =
          local->time + *clock - local->zone.value_or(time.zone.value_or(std::chrono::minutes()));
      found = found ? RowTime{std::min(found->earliest, one), std::max(found->latest, one)}
                    : RowTime{one, one};
    }
  }
  return found;
}

/// In seconds.
std::optional<double> elapsed_in(const TimeColumn& time, const Record& row, std::size_t number,
                                 const Notation& notation) {
  const auto [digits, unit] = split_quantity(row.cell(time.column));
  auto value = static_cast<double>(number);
  if (time.uses(time.column) && notation.read(digits, value) != Notation::Verdict::number) {
    return std::nullopt;
  }
  if (const auto& steps = time.steps) {
    const double sum = steps->start + (value * steps->increment);
    // The sum of rounded figures misses 0.
    return std::abs(sum) < 1e-9 * steps->increment ? 0 : sum;
  }
  const double seconds = unit.empty() ? time.seconds : seconds_in(text_of(unit));
  if (time.counts_days) {
    // With six decimals or fewer, a day's number is too coarse for milliseconds.
    const std::size_t decimals =
        digits.size() - std::min(digits.find_first_of(".,"), digits.size());
    const double step = std::clamp(std::pow(10.0, 6 - static_cast<double>(decimals)), 1e-3, 1.0);
    return std::round(value * seconds / step) * step;
  }
  return seconds > 0 ? std::optional(value * seconds) : std::nullopt;
}

std::optional<double> fraction_in(const TimeColumn& time, const Record& row,
                                  const Notation& notation) {
  double value = 0;
  const bool is_read =
      !time.fraction || notation.read(row.cell(*time.fraction), value) == Notation::Verdict::number;
  value *= time.fraction_seconds;
  return is_read && value >= 0 && value < 1 ? std::optional(value) : std::nullopt;
}

}  // namespace

std::optional<RowTime> time_of_row(const TimeColumn& time, const Record& row, std::size_t number,
                                   const Notation& notation) {
  std::optional<RowTime> found;
  std::optional<Time::duration> since;
  if (time.kind == TimeColumn::Kind::date) {
    found = date_of_row(time, row, notation);
  } else if (time.kind == TimeColumn::Kind::time_of_day) {
    since =
        text::try_time_of_day((time.lacks_hours ? "0:" : "") + std::string(row.cell(time.column)));
  } else if (const auto seconds = elapsed_in(time, row, number, notation);
             seconds && std::abs(*seconds) < most_unix_time) {
    since = time_from_seconds(*seconds).time_since_epoch();
  }
  if (since) {
    const Time one = time.origin.value_or(Time()) + *since;
    found = {one, one};
  }
  const auto fraction = fraction_in(time, row, notation);
  if (!found || !fraction) {
    return std::nullopt;
  }
  Time::duration more = time_from_seconds(*fraction).time_since_epoch();
  if (time.half_of_day) {
    constexpr std::chrono::hours half(12);
    const Time local = found->latest + time.zone.value_or(std::chrono::minutes());
    const bool shows_late = local - std::chrono::floor<std::chrono::days>(local) >= half;
    const bool is_late = text::equal_ignoring_case(row.cell(*time.half_of_day), "PM");
    more += half * (static_cast<int>(is_late) - static_cast<int>(shows_late));
  }
  return RowTime{found->earliest + more, found->latest + more};
}

std::string made_time(const TimeColumn& time, const Record& row, std::size_t number,
                      const Notation& notation) {
  if (time.steps) {
    const auto seconds = elapsed_in(time, row, number, notation);
    return seconds ? fmt::format("{:.14g}", *seconds) : "";
  }
  std::string cell(row.cell(time.clock.value_or(time.column)));
  const std::size_t colon = cell.find(':');
  const std::size_t end = colon == std::string::npos ? cell.size() : colon + 6;
  const double fraction = fraction_in(time, row, notation).value_or(0);
  if (fraction > 0 && end <= cell.size() &&
      (colon == std::string::npos || cell[colon + 3] == ':')) {
    std::string digits = fmt::format("{:.9f}", std::min(fraction, 0.999999999)).substr(1);
    digits.resize(std::max<std::size_t>(digits.find_last_not_of('0') + 1, 4));
    cell.insert(end, digits);
  }
  return time.half_of_day ? cell + " " + std::string(row.cell(*time.half_of_day)) : cell;
}

}  // namespace leafwise::logs
