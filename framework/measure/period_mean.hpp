#pragma once

// The mean of however many samples a period has, by the rules of component_sums.hpp, in constant
// memory. The scatter comes from Welford's running sums.

#include <cstddef>
#include <span>
#include <string>

#include "framework/measure/component_sums.hpp"
#include "framework/measure/estimate.hpp"

namespace leafwise {

class PeriodMean {
 public:
  /// A missing sample is left out. An overload spoils the mean: leaving peaks out would bias it.
  void add(double value, Status status, std::span<const Component> components);

  [[nodiscard]] std::size_t count() const { return count_; }
  /// `name` starts the label of its scatter. Its status comes without a reason.
  [[nodiscard]] Estimate estimate(const std::string& name) const;

 private:
  std::size_t count_ = 0;
  Status status_ = Status::good;
  /// Measured from the first value, equal readings have no scatter at all.
  double origin_ = 0;
  double shift_ = 0;
  double last_ = 0;
  /// Of the residuals, and of the steps between neighbours.
  double squares_ = 0;
  double squared_steps_ = 0;
  ComponentSums sums_;
};

}  // namespace leafwise
