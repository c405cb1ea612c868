#pragma once

// Whether the first-order answer can be trusted. It looks at the result alone, so a curve that a
// later step undoes does not count.
//
// First come the next terms of the series (the note to GUM 5.1.2). Take the leaves as independent
// variables of unit variance; correlated ones become so through the root of their matrix. With the
// result's gradient g, its Hessian H and tᵢ = Σⱼ ∂³y/∂zᵢ∂zⱼ², the mean moves by ½ Σ Hᵢᵢ, and the
// variance becomes
//
//     |g + t/2|² + ½ Σᵢⱼ Hᵢⱼ²
//
// which is the GUM's formula with the square of t kept. H and t come from the gradients at ±1
// standard uncertainty along each axis:
//
//     H·e ≈ (g₊ − g₋)/2,    t ≈ Σₑ (g₊ + g₋ − 2g)
//
// With many leaves, a fixed set of random directions of ±1 takes the place of the axes, and means
// that of the sums.
//
// A series does not see a kink or a pole further out. So the model is also compared with its
// tangent along lines: out to each leaf's reach (remainder.hpp), and to two standard uncertainties
// in the direction that moves the result most, or the argument of one of its functions.

#include <optional>
#include <string>

#include "framework/measure/snapshot.hpp"

namespace leafwise {

struct Nonlinearity {
  /// How far off the linear result may be, in its unit.
  double departure = 0;
  std::string cause;
};

/// There is one if u would change by a tenth, the mean would move by u/3, the model leaves its
/// tangent by 2u/3, or beyond a kink by u/20.
std::optional<Nonlinearity> find_nonlinearity(const Snapshot& snapshot);

}  // namespace leafwise
