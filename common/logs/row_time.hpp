#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "common/logs/notation.hpp"
#include "common/logs/time_column.hpp"

namespace leafwise::logs {

/// Two times, which differ where the order of day and month is not settled.
struct RowTime {
  Time earliest;
  Time latest;
};

/// Nothing if the row has none. A time that has no date counts from 1970. `number` counts the rows
/// from 0.
std::optional<RowTime> time_of_row(const TimeColumn& time, const Record& row, std::size_t number,
                                   const Notation& notation);
/// Where no cell has it whole: the time as text. A fraction, AM or PM is added to the time of day.
std::string made_time(const TimeColumn& time, const Record& row, std::size_t number,
                      const Notation& notation);

}  // namespace leafwise::logs
