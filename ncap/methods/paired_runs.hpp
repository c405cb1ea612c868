#pragma once

// Two measuring chains on one calibrator, after G. J. Stein, "On calibration uncertainty estimation
// in ratio-metric measurements". From n paired runs (xᵢ, yᵢ) with Pearson's r, the ratio z = x̄/ȳ
// has the relative uncertainty (his equation 5b)
//
//     δ_z² = δ_x² + δ_y² − 2r·δ_x·δ_y,    where δ_x = s_x / (x̄·√n).
//
// The interval for r is Fisher's: atanh(r) is nearly normal, with the variance 1/(n − 3).

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "common/logs/reader.hpp"
#include "framework/monte_carlo/summary.hpp"

namespace leafwise::ncap {

struct PairedRuns {
  std::string x;
  std::string y;
  std::size_t count = 0;
  double r = 0;
  /// At 95 %. Three runs give only −1 to 1.
  Interval r_interval{-1, 1};
  double ratio = 0;
  double u = 0;
  std::vector<Warning> warnings;
};

/// Refuses a log from which no r follows.
PairedRuns correlate_runs(const std::filesystem::path& log, const std::string& x,
                          const std::string& y, const logs::Hints& hints = {});

}  // namespace leafwise::ncap
