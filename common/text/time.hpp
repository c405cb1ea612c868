#pragma once

#include <array>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace leafwise {

using Time = std::chrono::sys_time<std::chrono::microseconds>;

/// For waiting, and for ages.
using Clock = std::chrono::steady_clock;

Time now();
/// From seconds since 1970. What lies beyond the year 9999 is taken as its end.
Time time_from_seconds(double seconds);

constexpr double in_seconds(std::chrono::duration<double> span) {
  return span.count();
}

namespace text {

enum class DateOrder { dmy, mdy, ymd };
inline constexpr std::array date_orders{DateOrder::dmy, DateOrder::mdy, DateOrder::ymd};

struct LocalTime {
  /// As a clock in that zone shows it.
  Time time;
  /// East of Greenwich, where it is written.
  std::optional<std::chrono::minutes> zone;
};

/// A date, perhaps with a time of day and a zone. `order` counts only where the spelling leaves it
/// open, as in 03/04/2026 and 21.04.08. A year of two digits lies from 1970 to 2069.
/// 03.04.2026 has its day first, unless the order `is_certain`.
std::optional<LocalTime> try_local_time(std::string_view text, DateOrder order,
                                        bool is_certain = false);
/// True for 2026-12-20, 2026/12/20, 20.12.2026, 20 Dec 2026 and Dec 20, 2026.
bool fixes_its_order(std::string_view text);
/// 13:05, 1:05:09 PM, 13:05:09.25, or with milliseconds after a colon.
std::optional<Time::duration> try_time_of_day(std::string_view text);
/// Z, +02:00, -0400 or +2.
std::optional<std::chrono::minutes> try_zone(std::string_view text);

/// Only where day and month are certain. Without a zone it is UTC.
std::optional<Time> try_time(std::string_view text);

/// As try_time, but refuses what it cannot read.
Time date(std::string_view text);

/// The same, but a date alone stands for the last moment of that day.
Time end_date(std::string_view text);

/// 2026-12-20T10:15:00.250Z
std::string iso_time(Time time);
/// 2026-12-20
std::string iso_date(Time time);

}  // namespace text
}  // namespace leafwise
