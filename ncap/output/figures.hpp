#pragma once

// How figures and verdicts read to people, in the terminal and on the page alike.

#include <string>

#include "ncap/host/evaluate/report.hpp"
#include "ncap/methods/paired_runs.hpp"

namespace leafwise::ncap {

/// To that many significant digits, zeros kept: "0.110".
std::string figure(double value, int digits = 2);
/// "95 %"
std::string percent(double fraction, int digits = 4);
/// "98.6 %", for a column.
std::string share_text(double share);
/// "∞", "4" or "16.8"
std::string dof_text(double dof);
/// "P [mW]", or the name alone.
std::string per_unit(const std::string& name, const std::string& unit);
/// Those that are not empty.
std::string join_stated(std::vector<std::string> facts, std::string_view separator = ", ");

/// "u = 0.11 mW (0.045 %), degrees of freedom ∞"
std::string standard_line(const Result& result);
/// "U = 0.22 mW (k = 1.96, 95 %), worst case ±0.22 mW"
std::string expanded_line(const Result& result);
/// "pass: at most 250 mW, with probability > 99.99 %"
/// Of the warnings that the result has, and that its Measurand accepts.
std::vector<std::string> accepted_codes(const Outcome& outcome);
std::string conformity_line(const Outcome& outcome, const Conformity& conformity);

/// Names and values.
std::vector<std::vector<std::string>> monte_carlo_rows(const Result& result,
                                                       const MonteCarloRun& run);

/// The element to paste into rig.xml, and what must be known before pasting it.
std::string correlation_element(const PairedRuns& runs);
inline constexpr const char* scatter_caution =
    "This r is that of the scatter. It holds for gain errors only if each run was an independent "
    "calibration.";

}  // namespace leafwise::ncap
