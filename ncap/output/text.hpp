#pragma once

// What `ncap` prints for people.

#include <string>
#include <vector>

#include "framework/host/library.hpp"
#include "ncap/methods/advice.hpp"
#include "ncap/methods/paired_runs.hpp"
#include "ncap/output/report_format.hpp"

namespace leafwise::ncap {

ReportFormat text_format();
/// All of it at once.
std::string to_text(const Report& report);
std::string to_text(const std::vector<Advice>& advice);
std::string to_text(const PairedRuns& runs);
std::string to_text(const std::vector<host::PluginInfo>& plugins);

}  // namespace leafwise::ncap
