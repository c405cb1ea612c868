#pragma once

// Expressions that have two readings. They are computed as they stand, and warn `doubtful`.
//
// Most come from a habit of spreadsheets, where the user converts units by hand. Here units convert
// by themselves, so `RH / 100` divides twice, and the 90 in `90 - angle` is in radians.

#include <span>
#include <string>

#include "framework/expression/value.hpp"

namespace leafwise {

/// Gives the result of an operator or function its wording, its arguments' warnings and its own.
void follow_operation(const Graph& graph, const std::string& function,
                      std::span<const Value> arguments, Value& result);
/// The same for `value` as it is shown in `unit`, or in the coherent unit if that is null.
void follow_showing(const Value& value, const Unit* unit, Value& shown);

/// For a decimal comma that is read as a separator, as in min(x * 1,5, 10).
void check_commas(std::string_view expression, Value& result);

}  // namespace leafwise
