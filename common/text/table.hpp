#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace leafwise::text {

using Row = std::vector<std::string>;

/// Lines with their columns aligned. `alignment` has 'l' or 'r' for each column.
std::string table(const std::vector<Row>& rows, std::string_view alignment,
                  std::string_view indent = "  ");

}  // namespace leafwise::text
