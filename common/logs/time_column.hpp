#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "common/logs/layout.hpp"
#include "common/logs/notation.hpp"

namespace leafwise::logs {

/// Where a log has its time, and how it writes it.
struct TimeColumn {
  enum class Kind {
    none,
    /// Perhaps with the time of day, in the same cell or in `clock`.
    date,
    time_of_day,
    /// A number, from some origin.
    elapsed
  };

  Kind kind = Kind::none;
  std::size_t column = 0;
  std::optional<std::size_t> clock;
  /// False for dates alone, and where AM and PM stand apart.
  bool tells_time_of_day = true;
  /// That of its first time, or of a heading such as "Date Time, GMT-04:00".
  std::optional<std::chrono::minutes> zone;
  /// Of an elapsed time: the length of its unit, or 0 if it states none.
  double seconds = 0;
  /// Where the log says when its elapsed time was 0.
  std::optional<Time> origin;

  /// Whether its times are those of the calendar.
  [[nodiscard]] bool has_dates() const { return kind == Kind::date || origin; }
};

/// From the first rows. `unit` is that of an elapsed time. It is `chosen`, or else the first that
/// holds dates or is named as a time, but is no reading.
TimeColumn find_time_column(const Layout& layout, RecordReader reader,
                            const std::vector<bool>& is_reading, std::optional<std::size_t> chosen,
                            const std::string& unit);

/// Two times, which differ where the order of day and month is not settled.
struct RowTime {
  Time earliest;
  Time latest;
};

/// Nothing if the row has none. A time that has no date counts from 1970.
std::optional<RowTime> time_of_row(const TimeColumn& time, const Record& row,
                                   const Notation& notation);

/// For the units s, ms, min, h and d. Else 0.
double seconds_in(const std::string& unit);

}  // namespace leafwise::logs
