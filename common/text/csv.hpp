#pragma once

// CSV by RFC 4180, for spreadsheets too.

#include <string>
#include <string_view>

namespace leafwise::text {

/// With every digit. NaN is an empty cell.
std::string csv_cell(double value);
/// Text that a spreadsheet would take for a formula gets an apostrophe before it.
std::string csv_cell(std::string_view text);

template <class... Cells>
std::string csv_line(const Cells&... cells) {
  std::string line;
  ((line += csv_cell(cells), line += ','), ...);
  line.back() = '\n';
  return line;
}

}  // namespace leafwise::text
