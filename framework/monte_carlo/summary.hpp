#pragma once

// What M trials say (JCGM 101, 7.6 and 7.7). With the values sorted and q = pM rounded, every
// [y₍ᵣ₎, y₍ᵣ₊q₎] is a coverage interval. The symmetric one has r = (M − q)/2, rounded up, and the
// shortest has the r that makes it so. Both lie in the tails, so only the tails are sorted.
// The first trials tell roughly where those begin, and one pass then picks them out.

#include <cstddef>
#include <span>
#include <vector>

#include "leafwise/monte_carlo.hpp"

namespace leafwise {

/// The intervals are left out if they are too few.
MonteCarlo summarise(std::span<const double> values, double probability);

struct Histogram {
  Interval range;
  /// In bins of equal width. Values outside the range are left out.
  std::vector<std::size_t> counts;
};

Histogram make_histogram(std::span<const double> values, Interval range, std::size_t bins);

}  // namespace leafwise
