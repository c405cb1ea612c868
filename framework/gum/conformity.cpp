#include "framework/gum/conformity.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "framework/gum/distribution.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double probability_within(const Result& result, double lower, double upper) {
  if (result.u == 0) {
    return result.value >= lower && result.value <= upper ? 1 : 0;
  }
  const double from = (lower - result.value) / result.u;
  const double to = (upper - result.value) / result.u;
  // Taken in the lower tail, a small probability keeps its digits.
  return from > 0 ? student_cdf(-from, result.dof) - student_cdf(-to, result.dof)
                  : student_cdf(to, result.dof) - student_cdf(from, result.dof);
}

}  // namespace

std::string_view to_string(Decision decision) {
  if (decision == Decision::undecided) {
    return "undecided";
  }
  return decision == Decision::pass ? "pass" : "fail";
}

std::optional<Conformity> assess(const Result& result, const Tolerance& tolerance) {
  if (result.status != Status::good || (!tolerance.lower && !tolerance.upper)) {
    return std::nullopt;
  }
  const double lower = tolerance.lower.value_or(-unlimited);
  const double upper = tolerance.upper.value_or(unlimited);
  Conformity conformity{.probability = probability_within(result, lower, upper)};
  if (std::isfinite(upper - lower) && result.u > 0) {
    conformity.capability = (upper - lower) / (4 * result.u);
  }
  if (std::ranges::count(result.warnings, warning_code::no_uncertainty, &Warning::code) > 0) {
    return conformity;
  }
  const double from = result.value - result.expanded;
  const double to = result.value + result.expanded;
  if (from >= lower && to <= upper) {
    conformity.decision = Decision::pass;
  } else if (to < lower || from > upper) {
    conformity.decision = Decision::fail;
  }
  return conformity;
}

}  // namespace leafwise
