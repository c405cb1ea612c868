#include "tests/support/batch.hpp"

#include <cmath>
#include <sstream>

namespace leafwise::test {
namespace {

std::vector<std::string> cells_of(const std::string& line) {
  std::istringstream stream(line + ",");
  std::vector<std::string> cells;
  for (std::string cell; std::getline(stream, cell, ',');) {
    cells.push_back(cell);
  }
  return cells;
}

}  // namespace

double CsvRow::number(const std::string& column) const {
  return at(column).empty() ? NAN : std::stod(at(column));
}

std::vector<CsvRow> rows_of(const std::string& csv) {
  std::istringstream stream(csv);
  std::string line;
  std::getline(stream, line);
  const std::vector<std::string> header = cells_of(line);
  std::vector<CsvRow> rows;
  while (std::getline(stream, line)) {
    CsvRow& row = rows.emplace_back();
    const std::vector<std::string> cells = cells_of(line);
    for (std::size_t i = 0; i < header.size(); ++i) {
      row[header[i]] = cells.at(i);
    }
  }
  return rows;
}

BatchOutput batch(Files files, const std::string& log, const Words& flags) {
  files["log.csv"] = log;
  const Folder folder(files);
  Words words{"batch", folder.path(), folder / "log.csv"};
  words.insert(words.end(), flags.begin(), flags.end());
  const Output output = run_ncap(words);
  return {output, rows_of(output.out)};
}

}  // namespace leafwise::test
