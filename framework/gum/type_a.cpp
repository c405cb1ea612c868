#include "framework/gum/type_a.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace leafwise {

Observations::Observations(std::span<const double> values) : direction_(values.size()) {
  const auto n = static_cast<double>(values.size());
  // Measured from the first value, equal readings have no scatter at all.
  double shift = 0;
  for (const double value : values) {
    shift += value - values.front();
  }
  shift /= n;
  mean_ = values.front() + shift;
  double length = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    direction_[i] = values[i] - values.front() - shift;
    length = std::hypot(length, direction_[i]);
  }
  u_ = length / std::sqrt(n * (n - 1));
  for (double& residual : direction_) {
    residual = length > 0 ? residual / length : 0;
  }
}

double Observations::correlation(const Observations& other) const {
  const double r =
      std::inner_product(direction_.begin(), direction_.end(), other.direction_.begin(), 0.0);
  return std::clamp(r, -1.0, 1.0);
}

double Observations::serial_correlation() const {
  double steps = 0;
  for (std::size_t i = 1; i < direction_.size(); ++i) {
    steps += std::pow(direction_[i] - direction_[i - 1], 2);
  }
  return u_ > 0 ? 1 - (steps / 2) : 0;
}

bool is_autocorrelated(double serial_correlation, double n) {
  // Three standard deviations of the estimate. Short series cannot reach that, and their own
  // critical value lies near 0.79. Below 0.1 the effect on u is under a tenth.
  const double critical = std::clamp(3 * std::sqrt((n - 2) / ((n * n) - 1)), 0.1, 0.79);
  return serial_correlation > critical;
}

}  // namespace leafwise
