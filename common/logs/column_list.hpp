#pragma once

// Some logs have no header, but name their columns in a numbered list:
//
//     # Column 1: Time (s)
//     # Column 2: Force (kN)

#include <string>
#include <vector>

#include "common/logs/heading.hpp"
#include "common/logs/shape.hpp"

namespace leafwise::logs {

/// A name for each column, from the last such list among the rows. It has an entry for each
/// column, or for each after the time. Empty if there is none.
std::vector<std::string> listed_names(const std::vector<std::vector<std::string>>& rows,
                                      char separator, const Shape& shape, const IsUnit& is_unit);

}  // namespace leafwise::logs
