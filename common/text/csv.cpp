#include "common/text/csv.hpp"

#include <fmt/core.h>

#include <cmath>

#include "common/text/words.hpp"

namespace leafwise::text {

std::string csv_cell(double value) {
  return std::isnan(value) ? "" : fmt::format("{}", value);
}

std::string csv_cell(std::string_view text) {
  const bool is_formula = trim(text).find_first_of("=+-@") == 0;
  const std::string cell = (is_formula ? "'" : "") + printable(text);
  // Some spreadsheets part cells at a semicolon.
  return cell.find_first_of(",;\"") == std::string::npos
             ? cell
             : '"' + replace_all(cell, "\"", "\"\"") + '"';
}

}  // namespace leafwise::text
