#pragma once

// Finds the table of readings in the start of a log.
//
// Each separator is tried. Rows of one shape that follow each other are a block, and blocks under
// one header are a table. The table with the most digits wins. Rows that start with a label count
// for little, since settings look like that.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/logs/header_search.hpp"
#include "common/logs/hints.hpp"

namespace leafwise::logs {

/// Something that the user should know of how a log was read.
struct Remark {
  std::size_t line = 0;
  std::string message;
};

/// It points into the text.
struct FoundTable {
  char separator = ',';
  std::vector<Line> lines;
  /// Where each line starts in the text, and where the last one ends.
  std::vector<std::size_t> offsets;
  std::optional<Header> header;
  /// The place among `lines` of the first row of readings, or the end.
  std::size_t first = 0;
  Shape shape;
  std::vector<Remark> remarks;
  /// Why this may be the wrong table, with the line and the remedy. Else empty.
  std::string doubt;
  /// It has so many rows that more of the text would not change it.
  bool is_certain = false;
};

FoundTable find_table(std::string_view start, const Wanted& wanted, const IsUnit& is_unit,
                      const Hints& hints);

}  // namespace leafwise::logs
