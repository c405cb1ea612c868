#pragma once

// What kind of thing a cell holds, whatever the file's notation.

#include <string_view>

namespace leafwise::logs {

/// Empty, or a word for "no reading".
bool is_absent(std::string_view cell);
/// A word for an overload.
bool is_overload(std::string_view cell);
/// With either decimal mark.
bool is_number(std::string_view cell);
/// In any order of day and month, and perhaps with a time of day.
bool is_date(std::string_view cell);
/// Anything that no header has.
bool is_data(std::string_view cell);

}  // namespace leafwise::logs
