#include "common/text/table.hpp"

#include <algorithm>

#include "common/text/words.hpp"

namespace leafwise::text {

std::string table(const std::vector<Row>& rows, std::string_view alignment,
                  std::string_view indent) {
  std::vector<std::size_t> widths(alignment.size());
  for (const Row& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths.at(i) = std::max(widths.at(i), width(row[i]));
    }
  }
  std::string result;
  for (const Row& row : rows) {
    std::string line(indent);
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (widths[i] > 0) {
        const std::string padding(widths[i] - width(row[i]), ' ');
        line += alignment[i] == 'r' ? padding + printable(row[i]) : printable(row[i]) + padding;
        line += "  ";
      }
    }
    result.append(line, 0, line.find_last_not_of(' ') + 1).push_back('\n');
  }
  return result;
}

}  // namespace leafwise::text
