#pragma once

// A material measure, such as a weight, a gauge block or a standard resistor, has a value and
// nothing to read. Its certificate uses the labels of an instrument's, in another sense: the
// measured value is the true one, and the error is its deviation from the nominal value.

#include <cstddef>
#include <optional>
#include <string>

#include "teds/dcc/table.hpp"
#include "teds/forms/transducer.hpp"

namespace leafwise::teds::dcc {

/// What a Conversion calls the value.
inline constexpr const char* certified_name = "certified";

/// Its labels and numbers say so.
bool is_measure(const Table& table);

bool is_named_as_measure(const std::string& item);

/// Its name or its size suggests that the nominal value must be added to it.
bool could_be_deviation(const Table& table, const Column& column);

/// It is taken for an instrument's, but a measure or a source could have the same columns.
bool could_be_measure(const Table& table, const std::string& item);

/// The column with the certified value, or null where the user must say.
const Column* value_column(const Table& table);

/// The row is counted from 1, and is needed where there are several.
Coefficient certified_value(const Table& table, const Column& column,
                            std::optional<std::size_t> row);

}  // namespace leafwise::teds::dcc
