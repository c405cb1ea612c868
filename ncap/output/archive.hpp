#pragma once

#include <string>
#include <vector>

#include "ncap/host/evaluate/report.hpp"

namespace leafwise::ncap {

/// The results that are good, for the GUM Tree Calculator. Refuses a report that has none. Adds to
/// `lost` what it leaves out or changes.
std::string to_gtc(const Report& report, std::vector<std::string>& lost);

}  // namespace leafwise::ncap
