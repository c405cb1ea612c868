#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/logs/reader.hpp"

namespace leafwise::logs {

struct Cell {
  enum class Kind { number, missing, overload };
  Kind kind = Kind::missing;
  double value = 0;
  /// Why there is no number.
  std::string reason;
};

struct Column : Heading {
  std::vector<Cell> cells;
};

struct Log {
  /// In the order asked for, each with a cell for every row.
  std::vector<Column> columns;
  std::vector<std::size_t> lines;
  /// Only those of the calendar. Where the order of day and month is open, the later.
  std::vector<std::optional<Time>> times;
  /// What is to be said of that, or nothing.
  std::string open_dates;
  std::vector<Remark> remarks;
};

/// The named columns of a whole log, in memory.
Log read_log(const std::filesystem::path& path, const std::vector<std::string>& names,
             const Units& units, const Hints& hints = {});

}  // namespace leafwise::logs
