#pragma once

// What a record holds, for people, spreadsheets and programs.

#include <nlohmann/json_fwd.hpp>
#include <string>

#include "common/logs/history_export.hpp"
#include "common/text/table.hpp"
#include "ncap/daemon/record/reader.hpp"

namespace leafwise::ncap {

/// Without its budget.
nlohmann::ordered_json past_json(Time time, const Outcome& outcome);
nlohmann::ordered_json past_json(const PastReading& past);
nlohmann::ordered_json past_json(const PastConfiguration& configuration);
nlohmann::ordered_json past_json(const Explanation& explanation);

/// Rows of a table, under these headings.
inline const text::Row result_headings{"Time", "Result", "Value", "U", "Status", "Remarks"};
inline const text::Row reading_headings{"Time",  "Channel", "Raw reading",
                                        "Taken", "Status",  "Remarks"};
text::Row past_row(Time time, const Outcome& outcome);
text::Row past_row(const PastReading& past);

/// Lines of CSV, under these headers.
inline constexpr const char* result_header =
    "time,name,status,value,unit,u,dof,k,expanded,worst_case,decision,channels,warnings,reason\n";
inline constexpr const char* reading_header = logs::history_header;
std::string past_csv(Time time, const Outcome& outcome);
std::string past_csv(const PastReading& past);

std::string to_text(const PastConfiguration& configuration);
std::string to_text(const Explanation& explanation);

}  // namespace leafwise::ncap
