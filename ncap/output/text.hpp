#pragma once

// What `ncap` prints for people.

#include <string>
#include <vector>

#include "framework/host/library.hpp"
#include "ncap/host/evaluate/report.hpp"
#include "ncap/methods/advice.hpp"
#include "ncap/methods/paired_runs.hpp"

namespace leafwise::ncap {

std::string to_text(const Report& report);
std::string to_text(const std::vector<Advice>& advice);
std::string to_text(const PairedRuns& runs);
std::string to_text(const std::vector<host::PluginInfo>& plugins);

}  // namespace leafwise::ncap
