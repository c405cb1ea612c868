#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/logs/heading.hpp"
#include "common/text/time.hpp"

namespace leafwise::logs {

struct Cell {
  enum class Kind { number, missing, overload };
  Kind kind = Kind::missing;
  double value = 0;
  /// Why there is no number.
  std::string reason;
};

struct Column {
  std::string name;
  /// From the header or the units row, as written. Empty if the log states none.
  std::string unit;
  std::vector<Cell> cells;
};

struct Log {
  /// In the order asked for, each with a cell for every row.
  std::vector<Column> columns;
  std::vector<int> lines;
  std::vector<std::optional<Time>> times;
};

/// Reads the named columns of a CSV or Campbell TOA5 file. A bad cell spoils only itself. A file
/// that cannot be read without guessing is refused, in a message that starts with its name.
Log read_log(const std::filesystem::path& path, const std::vector<std::string>& names,
             const IsUnit& is_unit);

}  // namespace leafwise::logs
