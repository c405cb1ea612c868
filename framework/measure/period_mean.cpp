#include "framework/measure/period_mean.hpp"

#include <algorithm>
#include <cmath>

#include "framework/gum/type_a.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise {

void PeriodMean::add(double value, Status status, std::span<const Component> components) {
  if (status == Status::missing) {
    return;
  }
  status_ = std::max(status_, status);
  if (count_++ == 0) {
    origin_ = last_ = value;
  }
  const double residual = value - origin_ - shift_;
  shift_ += residual / static_cast<double>(count_);
  squares_ += residual * (value - origin_ - shift_);
  squared_steps_ += (value - last_) * (value - last_);
  last_ = value;
  sums_.add(components, count_);
}

Estimate PeriodMean::estimate(const std::string& name) const {
  Estimate mean{.status = count_ > 0 ? status_ : Status::missing};
  if (!mean.has_value()) {
    return mean;
  }
  const auto n = static_cast<double>(count_);
  auto [lasting, noise] = sums_.mean("", "#period");
  mean.value = origin_ + shift_;
  mean.components = std::move(lasting);
  const double observed = count_ > 1 ? std::sqrt(squares_ / (n * (n - 1))) : 0;
  if (!std::isfinite(observed)) {
    return {.status = Status::invalid};
  }
  if (const auto [leaf, u] = scatter_of_mean(name + "/scatter", "#period", observed, n - 1, noise);
      leaf) {
    mean.components.push_back({leaf, u, u});
  }
  if (observed > 0 && is_autocorrelated(1 - (squared_steps_ / (2 * squares_)), n)) {
    mean.warn({warning_code::autocorrelated, "its samples are not independent"});
  }
  return mean;
}

}  // namespace leafwise
