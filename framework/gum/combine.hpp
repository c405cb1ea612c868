#pragma once

// From a result's components cⱼ = u_j(y) to what the GUM reports.
//
//     u²          = Σᵢ Σⱼ cᵢ cⱼ rᵢⱼ                Hall's equation 17, GUM 5.2.2
//     share of i  = cᵢ Σⱼ cⱼ rᵢⱼ / u²
//     u⁴ / dof    = Σ_g u_g⁴ / dof_g               Welch-Satterthwaite, GUM G.4.1
//     worst case  = Σⱼ |cⱼ| · bound factor of j
//
// Welch-Satterthwaite holds for independent terms only. So leaves that an ensemble or a
// correlation joins form one term g, with their combined variance u_g² and their smallest dof.
// That is exact for an ensemble and an approximation otherwise. In the worst case, an ensemble
// counts once too, as a standard uncertainty u_g with that dof.
//
// All sums are taken relative to the largest component, so that squares cannot underflow.

#include <span>
#include <vector>

#include "framework/gum/leaf.hpp"

namespace leafwise {

struct Combination {
  double u = 0;
  double dof = infinite_dof;
  double worst_case = 0;
  /// One for each component.
  std::vector<double> shares;
  /// Correlated outside an ensemble although one of them has finite degrees of freedom.
  std::vector<CorrelatedPair> approximate;
};

/// The components' identities must differ.
Combination combine(std::span<const Component> components);

/// The correlation coefficients between results, for the pairs where it is not 0.
std::vector<CorrelatedPair> result_correlations(
    std::span<const std::span<const Component>> results);

}  // namespace leafwise
