#pragma once

// `ncap history --readings --csv` writes a row for each reading. A log has one for each sample.

#include <string>
#include <vector>

#include "common/logs/source.hpp"
#include "common/logs/table_search.hpp"

namespace leafwise::logs {

inline constexpr const char* history_header =
    "time,name,status,value,unit,range,taken,held,warnings,reason\n";

/// `start` is what has been read of it. That becomes the new header, and the source its rows. Each
/// sample keeps the line of its first reading.
void gather_samples(Source& source, std::string& start, std::vector<Remark>& remarks);

}  // namespace leafwise::logs
