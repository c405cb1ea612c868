#pragma once

// The report's figures, as SVG that prints in grey as well as in colour.

#include "ncap/host/evaluate/report.hpp"
#include "ncap/output/html.hpp"

namespace leafwise::ncap {

/// The largest shares of the variance, as bars.
Html budget_chart(const Result& result);

/// The trials against the linear result's density, with both intervals below.
Html histogram_chart(const Result& result, const MonteCarloRun& run);

}  // namespace leafwise::ncap
