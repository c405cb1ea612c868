#pragma once

// What `ncap` prints for programs. A key may be added here, but never changed or removed.

#include <string>
#include <vector>

#include "framework/host/library.hpp"
#include "ncap/methods/advice.hpp"
#include "ncap/methods/paired_runs.hpp"
#include "ncap/run/report.hpp"

namespace leafwise::ncap {

std::string to_json(const Report& report);
std::string to_json(const std::vector<Advice>& advice);
std::string to_json(const PairedRuns& runs);
std::string to_json(const std::vector<host::PluginInfo>& plugins);

}  // namespace leafwise::ncap
