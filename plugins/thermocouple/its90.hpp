#pragma once

// The thermocouple reference functions of NIST Monograph 175: the emf E in millivolts, with the
// cold junction at 0 °C. On each piece of its range E(t) = Σ cᵢ·tⁱ, and above 0 °C type K adds
// a₀·exp(a₁·(t − a₂)²).

#include <leafwise/plugin.hpp>
#include <string_view>

#include "thermometry/inverse.hpp"

namespace leafwise::thermocouple {

inline constexpr std::string_view letters = "BEJKNRST";

/// NaN outside the type's range.
sdk::Dual emf(char type, sdk::Dual celsius);

thermometry::Interval whole_range(char type);

/// Where the function can be inverted. Type B's falls up to 21 °C, so its range starts at 50 °C.
thermometry::Interval rising_range(char type);

}  // namespace leafwise::thermocouple
