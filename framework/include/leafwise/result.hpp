#pragma once

#include <optional>
#include <string>
#include <vector>

#include "leafwise/vocabulary.hpp"  // IWYU pragma: export

namespace leafwise {

/// What the expanded uncertainty is to cover.
struct Coverage {
  double probability = 0.95;
  /// A fixed coverage factor, which takes the place of `probability`.
  std::optional<double> k;
};

/// One leaf's part in a result.
struct BudgetEntry {
  std::string label;
  /// The signed component u_j(y), in the result's unit.
  double component = 0;
  /// Its part of the variance, covariances included. The shares add up to 1.
  double share = 0;
  Distribution distribution = Distribution::normal;
  double dof = infinite_dof;
  /// The input quantity behind the leaf: its estimate (0 for an error term), standard uncertainty
  /// and unit. The sensitivity coefficient is component / standard.
  double estimate = 0;
  double standard = 0;
  std::string unit;
};

struct Result {
  std::string name;
  std::string unit;
  Status status = Status::good;
  /// Why the status is not good.
  std::string reason;
  double value = no_value;
  /// The combined standard uncertainty.
  double u = no_value;
  /// Effective degrees of freedom, not rounded.
  double dof = no_value;
  double k = no_value;
  double probability = no_value;
  double expanded = no_value;
  double worst_case = no_value;
  /// Such as "245.18(11) mW".
  std::string text;
  /// Largest component first. A leaf that cancels is left out.
  std::vector<BudgetEntry> budget;
  std::vector<Warning> warnings;
  /// Under the warning `correlation_unknown`, the u at worst. It is infinite where only another
  /// host could tell.
  double u_conservative = no_value;
};

}  // namespace leafwise
