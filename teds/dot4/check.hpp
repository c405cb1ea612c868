#pragma once

#include "teds/dot4/stream.hpp"

namespace leafwise::teds::dot4 {

/// What is odd or missing in a TEDS that could be read.
void check(const Teds& teds, Diagnostics& diagnostics);

}  // namespace leafwise::teds::dot4
