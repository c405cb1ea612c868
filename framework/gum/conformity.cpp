#include "framework/gum/conformity.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/gum/distribution.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise {
namespace {

using warning_code::bit_of;

/// It only makes k approximate.
constexpr unsigned harmless = bit_of(warning_code::dof_approximate);

double probability_within(const Figures& result, const Interval& limits) {
  if (result.u == 0) {
    return result.value >= limits.low && result.value <= limits.high ? 1 : 0;
  }
  const double from = (limits.low - result.value) / result.u;
  const double to = (limits.high - result.value) / result.u;
  // Taken in the lower tail, a small probability keeps its digits.
  return from > 0 ? student_cdf(-from, result.dof) - student_cdf(-to, result.dof)
                  : student_cdf(to, result.dof) - student_cdf(from, result.dof);
}

Decision decide(const Interval& interval, const Interval& limits) {
  if (interval.low >= limits.low && interval.high <= limits.high) {
    return Decision::pass;
  }
  return interval.high < limits.low || interval.low > limits.high ? Decision::fail
                                                                  : Decision::undecided;
}

/// It holds y ± k·u_conservative, and the trials' interval widened by as much as U grows.
Interval at_worst(const Interval& interval, const Figures& result, double k) {
  const double expanded = k * result.u_conservative;
  const double growth = expanded - (k * result.u);
  return {std::min(interval.low - growth, result.value - expanded),
          std::max(interval.high + growth, result.value + expanded)};
}

}  // namespace

std::string_view to_string(Decision decision) {
  if (decision == Decision::undecided) {
    return "undecided";
  }
  return decision == Decision::pass ? "pass" : "fail";
}

Interval Tolerance::limits() const {
  constexpr double unlimited = std::numeric_limits<double>::infinity();
  return {lower.value_or(-unlimited), upper.value_or(unlimited)};
}

unsigned accepted_warnings(std::string_view codes) {
  unsigned set = 0;
  for (const std::string& code : text::words(text::replace_all(text::lower(codes), ",", " "))) {
    if ((bit_of(code) & ~harmless) == 0) {
      std::vector<std::string> known(warning_code::all.begin(), warning_code::all.end());
      std::erase_if(known, [](const std::string& one) { return (bit_of(one) & harmless) != 0; });
      refuse("{} is no warning that blocks a pass; {}", text::quote(code),
             text::suggest(code, known));
    }
    set |= bit_of(code);
  }
  return set;
}

std::optional<Conformity> assess(const Figures& result, double k, const Tolerance& tolerance,
                                 const std::optional<TrialsOutcome>& trials) {
  if (result.status != Status::good || !tolerance.has_limit()) {
    return std::nullopt;
  }
  const Interval limits = tolerance.limits();
  const Interval interval =
      trials ? trials->symmetric
             : Interval{result.value - (k * result.u), result.value + (k * result.u)};
  Conformity conformity{.probability = trials ? trials->within : probability_within(result, limits),
                        .decision = decide(interval, limits)};
  if (std::isfinite(limits.high - limits.low) && result.u > 0) {
    conformity.capability = (limits.high - limits.low) / (4 * result.u);
  }
  unsigned blocking = result.warnings & ~(harmless | tolerance.accepted);
  if (trials) {
    blocking &= ~bit_of(warning_code::nonlinear);
  }
  if (decide(at_worst(interval, result, k), limits) == conformity.decision &&
      !std::isnan(result.u_conservative)) {
    blocking &= ~bit_of(warning_code::correlation_unknown);
  }
  // Without a stated accuracy, or with the u at worst, even a fail may not hold.
  if (conformity.decision == Decision::fail) {
    blocking &= bit_of(warning_code::no_uncertainty) | bit_of(warning_code::correlation_unknown);
  }
  if (conformity.decision != Decision::undecided && blocking != 0) {
    conformity.decision = Decision::undecided;
    conformity.reason = warning_code::first_of(blocking);
  }
  return conformity;
}

}  // namespace leafwise
