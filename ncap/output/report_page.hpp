#pragma once

#include <string>

#include "ncap/run/report.hpp"
#include "ncap/run/station.hpp"

namespace leafwise::ncap {

/// One HTML page for A4, with no script and no reference to any other file.
std::string report_page(const Station& station, const Report& report);

}  // namespace leafwise::ncap
