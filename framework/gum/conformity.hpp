#pragma once

// Conformity with tolerance limits, after JCGM 106. The measurand is y + u·t, with Student's t at
// the result's degrees of freedom, so it lies within the limits with the probability
//
//     F((upper − y)/u) − F((lower − y)/u).
//
// The decision is guarded on both sides: it needs the whole of y ± U to be inside or outside. A
// pass also needs a budget that holds, so a warning that the value may be wrong or u too small
// blocks it.

#include <optional>
#include <string_view>

#include "framework/gum/figures.hpp"
#include "leafwise/conformity.hpp"
#include "leafwise/monte_carlo.hpp"

namespace leafwise {

struct Tolerance {
  std::optional<double> lower;
  std::optional<double> upper;
  /// The set of warnings that the user has judged, and that block nothing.
  unsigned accepted = 0;

  [[nodiscard]] bool has_limit() const { return lower || upper; }
  /// With an infinity for an open side.
  [[nodiscard]] Interval limits() const;
};

/// The set of the warnings whose codes are in the text. Refuses a code that blocks no pass.
unsigned accepted_warnings(std::string_view codes);

/// What Monte Carlo found, where it had the whole model and no trial failed.
struct TrialsOutcome {
  /// It takes the place of y ± U.
  Interval symmetric;
  /// The fraction of them within the limits.
  double within = no_value;
};

/// `k` is the result's coverage factor. Nothing where there is no limit, or the status is not good.
std::optional<Conformity> assess(const Figures& result, double k, const Tolerance& tolerance,
                                 const std::optional<TrialsOutcome>& trials = std::nullopt);

}  // namespace leafwise
