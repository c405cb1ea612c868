#pragma once

// What `ncap` prints for people.

#include <string>
#include <vector>

#include "framework/host/library.hpp"
#include "ncap/methods/advice.hpp"
#include "ncap/methods/paired_runs.hpp"
#include "ncap/run/report.hpp"

namespace leafwise::ncap {

std::string to_text(const Report& report);
std::string to_text(const std::vector<Advice>& advice);
std::string to_text(const PairedRuns& runs);
std::string to_text(const std::vector<host::PluginInfo>& plugins);

/// The element to paste into rig.xml, and what must be known before pasting it.
std::string correlation_element(const PairedRuns& runs);
inline constexpr const char* scatter_caution =
    "This r is that of the scatter. It holds for gain errors only if each run was an independent "
    "calibration.";

}  // namespace leafwise::ncap
