#pragma once

#include <cstddef>

namespace leafwise::test {

/// P and its u for examples/hall, derived by hand, in the processor's widest vectors. The number of
/// rows is a multiple of 8.
void hall_by_hand(const double* volts, const double* celsius, double* power, double* u,
                  std::size_t rows);

}  // namespace leafwise::test
