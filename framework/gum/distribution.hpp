#pragma once

// Quantiles and probabilities. This file keeps Boost.Math out of every other.
//
// A bounded distribution of half-width a has the standard deviation a/√3 (rectangular), a/√6
// (triangular) or a/√2 (arcsine), and its central interval of probability p has the half-width
// a·p, a·(1 − √(1 − p)) or a·sin(πp/2).

#include "leafwise/size.hpp"

namespace leafwise {

/// Half-width over standard deviation, for a bounded distribution.
double half_width_factor(Distribution distribution);

/// The k for which ±k·u holds `probability`. For `normal` it is Student's, at `dof`.
double coverage_factor(double probability, Distribution distribution, double dof);

/// The bound that goes with a standard uncertainty, as a multiple of it.
double default_bound_factor(Distribution distribution, double dof);

/// P(t ≤ x) for Student's t, which is the normal distribution at infinite `dof`.
double student_cdf(double x, double dof);

/// The probability that ±k·u holds under Student's t.
double coverage_probability(double k, double dof);

}  // namespace leafwise
