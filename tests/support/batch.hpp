#pragma once

// `ncap batch`, and its output as cells.

#include <map>
#include <string>
#include <vector>

#include "tests/support/folder.hpp"
#include "tests/support/program.hpp"

namespace leafwise::test {

struct CsvRow : std::map<std::string, std::string> {
  /// NaN for an empty cell.
  [[nodiscard]] double number(const std::string& column) const;
};

/// For CSV without quotes.
std::vector<CsvRow> rows_of(const std::string& csv);

struct BatchOutput : Output {
  std::vector<CsvRow> rows;
};

/// The log is written beside those files as log.csv.
BatchOutput batch(Files files, const std::string& log, const Words& flags = {});

}  // namespace leafwise::test
