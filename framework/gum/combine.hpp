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

#include <cmath>
#include <span>
#include <vector>

#include "framework/gum/component.hpp"
#include "framework/gum/groups.hpp"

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

/// For many sets of components of the same leaves. Once warm, it allocates nothing.
class Combiner {
 public:
  /// Their identities must differ.
  explicit Combiner(std::span<const LeafPtr> leaves);

  /// With one component for each leaf. The answer holds until the next call.
  const Combination& combine(std::span<const double> components);

 private:
  /// Leaves that count as one.
  struct Group {
    std::vector<std::size_t> members;
    double dof = infinite_dof;
    double bound_factor = 0;
  };

  void find_parts(std::span<const CorrelatedPair> pairs);
  double worst_case();
  void add_up_terms();

  std::vector<CorrelatedPair> pairs_;
  std::vector<CorrelatedPair> pairs_in_ensembles_;
  std::vector<CorrelatedPair> approximate_;
  std::vector<Group> terms_;
  std::vector<Group> ensembles_;
  /// For each leaf: its dof, or 0 in a term; and its bound factor, or 0 in an ensemble.
  std::vector<double> dofs_;
  std::vector<double> bound_factors_;

  /// The components over the largest, and cᵢ Σⱼ cⱼ rᵢⱼ.
  std::vector<double> c_;
  std::vector<double> parts_;
  Combination result_;
};

/// The components' identities must differ.
Combination combine(std::span<const Component> components);

/// Whether that is only what rounding has left of a leaf that cancels.
inline bool has_cancelled(double component, double largest) {
  return std::abs(component) <= 1e-14 * largest;
}

/// The correlation coefficients between results, for the pairs where it is not 0.
std::vector<CorrelatedPair> result_correlations(
    std::span<const std::span<const Component>> results);

}  // namespace leafwise
