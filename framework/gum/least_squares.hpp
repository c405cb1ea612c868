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
  /// s, or 0 where the points lie on the curve.
  double scatter = 0;

  [[nodiscard]] double at(double x) const;
};

/// Refuses points that do not determine the polynomial and its scatter.
PolynomialFit fit_polynomial(std::span<const double> x, std::span<const double> y,
                             std::size_t degree);

/// How far the fit lies from a clearly better one, at the worst of the points, or else 0. It tries
/// the next two degrees, since a symmetric curve has nothing of the first. Clearly better means
/// that the F test gives chance less than 0.1 %.
double find_misfit(std::span<const double> x, std::span<const double> y, const PolynomialFit& fit);

}  // namespace leafwise
