#pragma once

// Type A evaluation (GUM 4.2 and 5.2.3). For n observations qₖ with the mean q̄,
//
//     u(q̄) = s/√n,  s² = Σ (qₖ − q̄)² / (n − 1),  with n − 1 degrees of freedom,
//
// and the means of two simultaneous series are correlated as the series themselves are.

#include <span>
#include <vector>

namespace leafwise {

/// √(a² + b²), which neither overflows nor underflows, and is faster than std::hypot.
double root_sum_square(double a, double b);

/// Of a series, in constant memory. Those of two parts with the means q̄₁ and q̄₂ add up as
/// Σ(qₖ − q̄)² = Σ₁ + Σ₂ + (q̄₂ − q̄₁)²·n₁n₂/n, after Chan, Golub and LeVeque.
class Moments {
 public:
  Moments() = default;
  explicit Moments(double value) : count_(1), first_(value), last_(value) {}

  void add(const Moments& later);

  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean() const { return first_ + shift_; }
  /// Of the mean; 0 for one value.
  [[nodiscard]] double u() const;
  [[nodiscard]] double dof() const { return count_ - 1; }
  /// The residual of one of its values, scaled so that their squares add up to 1; or 0.
  [[nodiscard]] double direction(double value) const;
  /// Von Neumann's estimate of the correlation between neighbours, 1 − Σ(qₖ₊₁ − qₖ)² / 2Σ(qₖ − q̄)².
  [[nodiscard]] double serial_correlation() const;

 private:
  double count_ = 0;
  double first_ = 0;
  double last_ = 0;
  /// The mean less the first value. Measured from there, equal readings have no scatter at all.
  double shift_ = 0;
  /// The roots of the sums of squares: of the residuals, and of the steps between neighbours.
  double residuals_ = 0;
  double steps_ = 0;
};

class Observations : public Moments {
 public:
  explicit Observations(std::span<const double> values);

  /// Pearson's r with a series of the same length; 0 if either is constant.
  [[nodiscard]] double correlation(const Observations& other) const;

 private:
  std::vector<double> directions_;
};

/// Whether neighbours among n observations are so alike that s/√n is plainly too small. Independent
/// ones give a false alarm once in a thousand. Fewer than ten cannot tell.
///
/// For independent ones the estimate lies within ±c, where c = cos(π/n), and has the variance
/// (n − 2)/(n² − 1). It is nearly c·t/√(m + t²), for Student's t with the m that gives that
/// variance.
bool is_autocorrelated(double serial_correlation, double n);

}  // namespace leafwise
