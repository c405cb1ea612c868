#pragma once

// Conformity with tolerance limits, after JCGM 106. The measurand is y + u·t, with Student's t at
// the result's degrees of freedom, so it lies within the limits with the probability
//
//     F((upper − y)/u) − F((lower − y)/u).
//
// The decision is guarded on both sides: it needs the whole of y ± U to be inside or outside.

#include <optional>
#include <string_view>

#include "leafwise/result.hpp"

namespace leafwise {

struct Tolerance {
  std::optional<double> lower;
  std::optional<double> upper;
};

enum class Decision { pass, fail, undecided };

std::string_view to_string(Decision decision);

struct Conformity {
  double probability = no_value;
  /// (upper − lower) / 4u, where both limits exist.
  double capability = no_value;
  Decision decision = Decision::undecided;
};

/// Nothing where there is no limit, or the result's status is not good.
std::optional<Conformity> assess(const Result& result, const Tolerance& tolerance);

}  // namespace leafwise
