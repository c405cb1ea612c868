#pragma once

#include <string>

#include "ncap/host/evaluate/report.hpp"
#include "ncap/host/loaded_rig.hpp"

namespace leafwise::ncap {

/// One HTML page for A4, with no script and no reference to any other file.
std::string report_page(const LoadedRig& loaded, const Report& report);

}  // namespace leafwise::ncap
