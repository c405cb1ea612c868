#pragma once

// Some leaves count as independent only because nobody knows better. If they moved together, u²
// would be greater by
//
//     (Σ cᵢ)² − Σ cᵢ²     for the copies of one error, such as a Total in several readings
//     2 r cᵢ cⱼ           for two tares whose leaves are correlated, but only within one sample
//
// Only what adds to u² counts.

#include <cstddef>
#include <span>
#include <vector>

#include "framework/gum/groups.hpp"

namespace leafwise {

class UnknownCorrelations {
 public:
  struct Excess {
    /// The root of what u² would gain.
    double u = 0;
    /// The positions of the leaves that cause it.
    std::vector<std::size_t> leaves;
  };

  explicit UnknownCorrelations(std::span<const LeafPtr> leaves);

  [[nodiscard]] bool empty() const { return copies_.empty() && tares_.empty(); }
  /// With a component for each leaf.
  [[nodiscard]] Excess of_copies(std::span<const double> components) const;
  [[nodiscard]] Excess of_tares(std::span<const double> components) const;

 private:
  std::vector<std::vector<std::size_t>> copies_;
  std::vector<CorrelatedPair> tares_;
};

}  // namespace leafwise
