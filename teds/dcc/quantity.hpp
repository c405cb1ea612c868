#pragma once

// The numbers of a certificate, in the D-SI schema.

#include <optional>
#include <string>
#include <string_view>

#include "teds/dcc/certificate.hpp"

namespace leafwise::teds::dcc {

/// "\milli\volt\volt\tothe{-1}" as "mV V^-1". Refuses an unknown unit.
std::string translate_unit(std::string_view written);

/// Converts it to the unit of the column's first value.
void add_value(Column& column, double value, const std::string& unit,
               const std::optional<Size>& size);

/// The values, unit and sizes of a `quantity` element. Nothing if it holds no real numbers.
std::optional<Column> read_numbers(const Element& quantity, Role role);

}  // namespace leafwise::teds::dcc
