#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "common/logs/heading.hpp"
#include "common/logs/records.hpp"

namespace leafwise::logs {

/// For each column that is looked for, the names that it may have.
using Wanted = std::vector<std::vector<std::string>>;

struct FoundHeader {
  /// 0 if there is none.
  std::size_t line = 0;
  char separator = ',';
  /// The wanted ones that it has.
  std::vector<std::size_t> columns;
  /// More of the text would not change it.
  bool is_certain = false;
};

/// The row that a known logger writes, or else the one that names most of what is wanted and has
/// readings below it, whatever stands above.
FoundHeader find_header(std::string_view start, const Wanted& wanted, const IsUnit& is_unit);

/// Without what may stand before the first name: a byte-order mark, or NumPy's "# ".
std::vector<std::string> as_header(const Record& record);

}  // namespace leafwise::logs
