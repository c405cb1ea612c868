#pragma once

// Propagation of distributions, after JCGM 101.
//
// The numerical tolerance δ is half a unit in the second digit of u (7.9.2). The linear result is
// validated if both ends of y ± U lie within δ of those of the symmetric interval (8.2). The
// adaptive run (7.9.4) takes sequences of trials until the mean, u and both ends are stable: twice
// the standard deviation of their averages over the sequences must be within δ/5, as 8.2 advises.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

#include "framework/measure/snapshot.hpp"
#include "framework/monte_carlo/summary.hpp"

namespace leafwise {

inline constexpr std::size_t most_trials = 100'000'000;
inline constexpr std::size_t most_adaptive_trials = 50'000'000;

struct MonteCarloOptions {
  /// None for the adaptive run.
  std::optional<std::size_t> trials;
  std::uint64_t seed = 1;
  /// 0 for one on each core. It does not change the answer.
  unsigned threads = 0;
  /// Called on the caller's thread, with the trials done and those now expected.
  std::function<void(std::size_t, std::size_t)> progress;
  /// Tolerance limits, to count the trials within them.
  std::optional<Interval> limits;
};

struct MonteCarloRun : MonteCarlo {
  /// For an adaptive run: whether it became stable before the limit.
  std::optional<bool> stable;
  /// y ± U, as it was compared.
  Interval linear;
  Histogram histogram;
  /// The fraction of the trials within the options' limits.
  double within = no_value;

  /// Whether they can decide conformity in place of y ± U.
  [[nodiscard]] bool decides() const { return failed == 0 && validates.has_value(); }
};

/// The probability of the intervals: under a fixed k, the normal one of that k.
double interval_probability(const Coverage& coverage);

/// Refuses a number of trials that is too small for the intervals, or beyond the limit.
void check_trials(std::size_t trials, const Coverage& coverage);

/// `linear` is the result to validate, with a value. Nothing is validated where `linearised`.
MonteCarloRun run_monte_carlo(const Snapshot& snapshot, const Result& linear, bool linearised,
                              const Coverage& coverage, const MonteCarloOptions& options);

}  // namespace leafwise
