#pragma once

#include <vector>

#include "teds/dot0/teds.hpp"

namespace leafwise::teds::dot0 {

/// The unit that a TransducerChannel TEDS names.
std::optional<Units> physical_units(const Teds& teds);

std::vector<Field> fields(const std::vector<Teds>& all);

}  // namespace leafwise::teds::dot0
