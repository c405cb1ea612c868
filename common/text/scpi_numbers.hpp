#pragma once

// SCPI writes ±9.9E37 for an overload and 9.91E37 for "not a number". Logs and gateways pass them
// on, perhaps rounded to single precision.

#include <cmath>

namespace leafwise::text {

inline bool is_scpi_absent(double number) {
  return std::abs((number / 9.91e37) - 1) < 1e-5;
}

inline bool is_scpi_overload(double number) {
  return std::abs(number) > 9e37 && !is_scpi_absent(number);
}

}  // namespace leafwise::text
