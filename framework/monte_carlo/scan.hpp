#pragma once

// One pass over the trials, in vector instructions.

#include <cstddef>
#include <span>
#include <vector>

namespace leafwise {

struct Scan {
  /// Set these first. The sums are of (x − origin)·scale, and the tails lie outside the limits.
  double origin = 0;
  double scale = 1;
  double low_limit = 0;
  double high_limit = 0;

  std::size_t finite = 0;
  double sum = 0;
  double squares = 0;
  /// Both, in no order.
  std::vector<double> tails;
};

/// Passes over the values that are not finite.
void scan_trials(std::span<const double> values, Scan& scan);

}  // namespace leafwise
