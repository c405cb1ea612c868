#pragma once

// A sheet of an .xlsx workbook (ECMA-376) as a log.

#include <vector>

#include "common/logs/hints.hpp"
#include "common/logs/source.hpp"
#include "common/logs/table_search.hpp"

namespace leafwise::logs {

/// Text with tabs between its cells, and a line for each row. Without a hint it takes the sheet
/// with by far the most cells, and gives the hint that sheet's name.
Source read_sheet(const Source& workbook, Hints& hints, std::vector<Remark>& remarks);

}  // namespace leafwise::logs
