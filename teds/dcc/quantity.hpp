#pragma once

// The numbers of a certificate, in the D-SI schema.

#include <optional>

#include "teds/dcc/table.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds::dcc {

/// The values, unit and sizes of a `quantity` element. Nothing if it holds no real numbers.
std::optional<Column> read_numbers(const Element& quantity, Role role);

}  // namespace leafwise::teds::dcc
