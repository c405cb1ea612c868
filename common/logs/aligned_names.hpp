#pragma once

#include "common/logs/shape.hpp"

namespace leafwise::logs {

/// The line with a cell for each column of that shape, where blanks align its names. They may do so
/// above rows with another separator too.
Line in_columns(const Line& line, char separator, const Shape& shape);

}  // namespace leafwise::logs
