#pragma once

// A workbook holds dates, times and percentages as plain numbers. Only their format tells them.

#include <string>
#include <string_view>

namespace leafwise::logs {

struct CellFormat {
  enum class Kind : unsigned char { number, percent, day, date, clock, duration };

  Kind kind = Kind::number;
  /// As in 0.0 "mV".
  std::string unit;
};

/// `code` is empty for the formats that ECMA-376 numbers itself.
CellFormat format_of(int id, std::string_view code);

/// As a log would have it. A date counts days from 1899-12-30, or else from 1904-01-01.
std::string cell_text(double value, const CellFormat& format, bool counts_from_1904);

}  // namespace leafwise::logs
