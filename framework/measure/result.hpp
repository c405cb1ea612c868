#pragma once

#include <string>

#include "framework/gum/figures.hpp"
#include "framework/measure/estimate.hpp"
#include "leafwise/result.hpp"

namespace leafwise {

/// Refuses a coverage that cannot exist.
void check(const Coverage& coverage);

/// Combines the estimate's components into what is reported.
Result make_result(std::string name, std::string unit, const Estimate& estimate,
                   const Coverage& coverage);

Figures figures_of(const Result& result);
Figures figures_of(const Estimate& estimate);

double coverage_factor(const Coverage& coverage, double dof);

}  // namespace leafwise
