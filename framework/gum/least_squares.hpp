#pragma once

// Ordinary least squares for y = Σ cₖ (x − x̄)ᵏ, as in GUM H.3. With the design matrix A, n points
// and m coefficients, the coefficients have the covariance s²(AᵀA)⁻¹, where s² is the sum of the
// squared residuals over the n − m degrees of freedom.

#include <cstddef>
#include <span>
#include <vector>

#include "framework/gum/groups.hpp"

namespace leafwise {

struct PolynomialFit {
  /// x̄
  double centre = 0;
  std::vector<double> coefficients;
  std::vector<double> u;
  std::vector<CorrelatedPair> correlations;
  double dof = 0;
};

/// Refuses points that do not determine the polynomial and its scatter.
PolynomialFit fit_polynomial(std::span<const double> x, std::span<const double> y,
                             std::size_t degree);

}  // namespace leafwise
