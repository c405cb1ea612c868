#pragma once

// Conformity with tolerance limits, after JCGM 106. The measurand is y + u·t, with Student's t at
// the result's degrees of freedom, so it lies within the limits with the probability
//
//     F((upper − y)/u) − F((lower − y)/u).
//
// The decision is guarded on both sides: it needs the whole of y ± U to be inside or outside.

#include <optional>

#include "leafwise/conformity.hpp"
#include "leafwise/result.hpp"

namespace leafwise {

struct Tolerance {
  std::optional<double> lower;
  std::optional<double> upper;
};

/// Nothing where there is no limit, or the result's status is not good.
std::optional<Conformity> assess(const Result& result, const Tolerance& tolerance);

}  // namespace leafwise
