#include "framework/gum/type_a.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "common/lists.hpp"
#include "framework/gum/distribution.hpp"

namespace leafwise {

double root_sum_square(double a, double b) {
  const double squares = (a * a) + (b * b);
  return squares > 1e-280 && squares < 1e280 ? std::sqrt(squares) : std::hypot(a, b);
}

void Moments::add(const Moments& later) {
  if (count_ == 0 || later.count_ == 0) {
    *this = count_ == 0 ? later : *this;
    return;
  }
  const double gap = (later.first_ - first_) + (later.shift_ - shift_);
  const double share = later.count_ / (count_ + later.count_);
  residuals_ = root_sum_square(root_sum_square(gap * std::sqrt(count_ * share), later.residuals_),
                               residuals_);
  steps_ = root_sum_square(root_sum_square(later.first_ - last_, later.steps_), steps_);
  shift_ += gap * share;
  count_ += later.count_;
  last_ = later.last_;
}

double Moments::u() const {
  return count_ > 1 ? residuals_ / std::sqrt(count_ * (count_ - 1)) : 0;
}

double Moments::direction(double value) const {
  return residuals_ > 0 ? (value - first_ - shift_) / residuals_ : 0;
}

double Moments::serial_correlation() const {
  return residuals_ > 0 ? 1 - (std::pow(steps_ / residuals_, 2) / 2) : 0;
}

Observations::Observations(std::span<const double> values) {
  for (const double value : values) {
    add(Moments(value));
  }
  directions_ = transformed(values, [&](double x) { return direction(x); });
}

double Observations::correlation(const Observations& other) const {
  const double r =
      std::inner_product(directions_.begin(), directions_.end(), other.directions_.begin(), 0.0);
  return std::clamp(r, -1.0, 1.0);
}

bool is_autocorrelated(double serial_correlation, double n) {
  // Below 0.1 the effect on u is under a tenth.
  if (n < 10 || serial_correlation <= 0.1) {
    return false;
  }
  const double c = std::cos(std::numbers::pi / n);
  const double m = (c * c * ((n * n) - 1) / (n - 2)) - 1;
  const double r = serial_correlation / c;
  return r >= 1 || student_cdf(-r * std::sqrt(m / (1 - (r * r))), m) < 0.001;
}

}  // namespace leafwise
