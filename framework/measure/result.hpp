#pragma once

#include <string>

#include "framework/measure/estimate.hpp"
#include "leafwise/result.hpp"

namespace leafwise {

/// Refuses a coverage that cannot exist.
void check(const Coverage& coverage);

/// Combines the estimate's components into what is reported.
Result make_result(std::string name, std::string unit, const Estimate& estimate,
                   const Coverage& coverage);

/// A result without words.
struct Figures {
  double value = no_value;
  double u = no_value;
  double dof = no_value;
  double worst_case = no_value;
  Status status = Status::good;
  /// As warning_code::bit_of gives them.
  unsigned warnings = 0;
};

Figures figures_of(const Estimate& estimate);

double coverage_factor(const Coverage& coverage, double dof);

}  // namespace leafwise
