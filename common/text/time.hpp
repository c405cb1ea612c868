#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace leafwise {

using Time = std::chrono::sys_time<std::chrono::microseconds>;

Time now();
/// From seconds since 1970. What lies beyond the year 9999 is taken as its end.
Time time_from_seconds(double seconds);

namespace text {

/// A date, perhaps with a time of day and a zone; without a zone it is UTC. Takes only spellings
/// that fix the order of day and month: 2026-12-20, 2026/12/20 and 20.12.2026.
std::optional<Time> try_time(std::string_view text);

/// As try_time, but refuses what it cannot read.
Time date(std::string_view text);

/// 2026-12-20T10:15:00.250Z
std::string iso_time(Time time);
/// 2026-12-20
std::string iso_date(Time time);

}  // namespace text
}  // namespace leafwise
