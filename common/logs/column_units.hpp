#pragma once

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "common/logs/layout.hpp"

namespace leafwise::logs {

/// The heading of each column with its unit, and the column that has this unit in each row, if any.
/// The first of these counts: a row of units, the heading, a column of units, the cells, the end
/// of the name, a setting.
std::pair<std::vector<Heading>, std::vector<std::optional<std::size_t>>> find_units(
    const Layout& layout, bool doubts_units_row);

}  // namespace leafwise::logs
