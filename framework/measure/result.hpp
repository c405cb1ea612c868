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

}  // namespace leafwise
