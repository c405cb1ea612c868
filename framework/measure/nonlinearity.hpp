#pragma once

// Whether the first-order answer can be trusted (the note to GUM 5.1.2).
//
// Take the leaves as independent variables of unit variance; correlated ones become so through the
// root of their matrix. With the result's gradient g, its Hessian H and tᵢ = Σⱼ ∂³y/∂zᵢ∂zⱼ², the
// variance to the next order is
//
//     |g + t/2|² + ½ Σᵢⱼ Hᵢⱼ²
//
// which is the GUM's formula with the square of t kept. H and t come from the gradients at ±1
// standard uncertainty along each axis:
//
//     H·e ≈ (g₊ − g₋)/2,    t ≈ Σₑ (g₊ + g₋ − 2g)
//
// A step that wide also meets the poles, kinks and edges of a domain that matter. With many leaves,
// a fixed set of random directions of ±1 takes the place of the axes, and means that of the sums.

#include <optional>
#include <string>

#include "framework/measure/snapshot.hpp"

namespace leafwise {

/// The cause of a warning if higher orders would change u by more than a tenth, or a kink lies
/// within u.
std::optional<std::string> find_nonlinearity(const Snapshot& snapshot);

}  // namespace leafwise
