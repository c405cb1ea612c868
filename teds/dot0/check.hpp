#pragma once

#include "teds/dot0/teds.hpp"

namespace leafwise::teds::dot0 {

/// What is odd or missing in TEDS that could be read.
void check(const std::vector<Teds>& all, Diagnostics& diagnostics);

}  // namespace leafwise::teds::dot0
