#pragma once

#include <chrono>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "common/logs/layout.hpp"
#include "common/text/time.hpp"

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
  /// A column with AM or PM.
  std::optional<std::size_t> half_of_day;
  /// Its heading says that 01:30 is a minute and a half.
  bool lacks_hours = false;
  /// False for dates alone.
  bool tells_time_of_day = true;
  /// That of its first time, or of a heading such as "Date Time, GMT-04:00".
  std::optional<std::chrono::minutes> zone;
  /// Of an elapsed time: the length of its unit, or 0 if it states none.
  double seconds = 0;
  /// Where the log says when its elapsed time was 0.
  std::optional<Time> origin;
  /// It is a spreadsheet's number of days, which is rounded.
  bool counts_days = false;
  /// It has no name, and only rises as evenly as a time does.
  bool is_presumed = false;

  /// A column with the part of a second that the time lacks, and the length of its unit.
  std::optional<std::size_t> fraction;
  double fraction_seconds = 1;

  /// Where settings give an elapsed time, in seconds.
  struct Steps {
    double start = 0;
    double increment = 0;
    /// `column` has the row's number. Otherwise the rows are counted.
    bool has_counter = false;
  };
  std::optional<Steps> steps;

  /// Whether the time is made from that column.
  [[nodiscard]] bool uses(std::size_t other) const;
  /// Whether its times are those of the calendar.
  [[nodiscard]] bool has_dates() const { return kind == Kind::date || origin; }
};

/// From the first rows. `unit` is that of an elapsed time. It is `chosen`, or else the first that
/// holds dates or is named as a time, but is no reading.
TimeColumn find_time_column(const Layout& layout, const std::vector<bool>& is_reading,
                            std::optional<std::size_t> chosen, const std::string& unit);

/// Such as "Scan" or "Index".
bool is_counter(const Layout& layout, std::size_t column);

/// For the units s, ms, min, h and d. Else 0.
double seconds_in(const std::string& unit);

}  // namespace leafwise::logs
