#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "leafwise/vocabulary.hpp"

namespace leafwise {

struct Interval {
  double low = no_value;
  double high = no_value;
};

/// What the trials of JCGM 101 say of a result.
struct MonteCarlo {
  std::size_t trials = 0;
  /// Trials without a finite result. The figures below are of the others.
  std::size_t failed = 0;
  std::uint64_t seed = 0;
  double mean = no_value;
  double u = no_value;
  /// The coverage intervals, and the probability that they are for.
  Interval symmetric;
  Interval shortest;
  double probability = 0;
  /// Whether the trials bear out the first-order result. Nothing where they cannot tell.
  std::optional<bool> validates;
};

}  // namespace leafwise
