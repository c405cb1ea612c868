#pragma once

// What a whole log holds, for those who do not know yet which columns they want.

#include <cstddef>
#include <optional>
#include <vector>

#include "common/logs/reader.hpp"

namespace leafwise::logs {

struct ColumnSummary {
  enum class Role { readings, time, counter, units, settings, text, empty };

  Role role = Role::empty;
  /// Of readings: how many are numbers, and the first and the last of those.
  std::size_t count = 0;
  double first = 0;
  double last = 0;
};

struct Summary {
  /// One for each of the log's.
  std::vector<ColumnSummary> columns;
  TimeColumn time;
  std::size_t rows = 0;
  std::size_t first_line = 0;
  std::size_t last_line = 0;
  /// Those of the first and the last row that have one.
  std::optional<RowTime> start;
  std::optional<RowTime> end;
  /// The first line whose time is before that of the row above, or 0.
  std::size_t step_back = 0;
};

/// Reads to the end. Nothing may have been selected. Without `columns`, it reads all that may hold
/// readings.
Summary summarize(Reader& reader, const std::vector<std::size_t>& columns = {});

}  // namespace leafwise::logs
