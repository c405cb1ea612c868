#pragma once

// Type A evaluation (GUM 4.2 and 5.2.3). For n observations qₖ with the mean q̄,
//
//     u(q̄) = s/√n,  s² = Σ (qₖ − q̄)² / (n − 1),  with n − 1 degrees of freedom,
//
// and the means of two simultaneous series are correlated as the series themselves are.

#include <cstddef>
#include <span>
#include <vector>

namespace leafwise {

class Observations {
 public:
  /// Two values or more.
  explicit Observations(std::span<const double> values);

  [[nodiscard]] double mean() const { return mean_; }
  /// Of the mean.
  [[nodiscard]] double u() const { return u_; }
  [[nodiscard]] double dof() const { return static_cast<double>(direction_.size()) - 1; }

  /// The residuals, scaled to length 1.
  [[nodiscard]] const std::vector<double>& direction() const { return direction_; }

  /// Pearson's r with a series of the same length; 0 if either is constant.
  [[nodiscard]] double correlation(const Observations& other) const;

  /// Von Neumann's estimate of the correlation between neighbours, 1 − Σ(qₖ₊₁ − qₖ)² / 2Σ(qₖ − q̄)².
  [[nodiscard]] double serial_correlation() const;

 private:
  double mean_ = 0;
  double u_ = 0;
  std::vector<double> direction_;
};

/// Whether neighbours among n observations are so alike that s/√n is plainly too small. Independent
/// ones give a false alarm about twice in a thousand.
bool is_autocorrelated(double serial_correlation, double n);

}  // namespace leafwise
