#include "leafwise/size.hpp"

#include <cmath>

#include "common/text/refusal.hpp"
#include "framework/gum/distribution.hpp"

namespace leafwise {
namespace {

void check(double amount, double dof) {
  if (!std::isfinite(amount) || amount < 0) {
    refuse("a size of {} is impossible; give a finite size that is not negative", amount);
  }
  if (std::isnan(dof) || dof < 1) {
    refuse("{} degrees of freedom are too few; give 1 or more, or none for infinitely many", dof);
  }
}

}  // namespace

Size::Size(double u, double bound_factor, Distribution distribution, double dof)
    : u_(u), bound_factor_(bound_factor), distribution_(distribution), dof_(dof) {}

Size Size::standard(double u, Distribution distribution, double dof) {
  check(u, dof);
  return {u, default_bound_factor(distribution, dof), distribution, dof};
}

Size Size::expanded(double expanded, double k, Distribution distribution, double dof) {
  check(expanded, dof);
  if (!std::isfinite(k) || k <= 0) {
    refuse("a coverage factor k of {} is impossible; give a positive one, such as 2", k);
  }
  return {expanded / k, k, distribution, dof};
}

Size Size::expanded_at(double expanded, double probability, Distribution distribution, double dof) {
  check(expanded, dof);
  const bool reachable = distribution == Distribution::normal ? probability < 1 : probability <= 1;
  if (!reachable || probability <= 0) {
    refuse("no interval has the probability {}; give one between 0 and 1, or state a limit",
           probability);
  }
  return Size::expanded(expanded, coverage_factor(probability, distribution, dof), distribution,
                        dof);
}

Size Size::limit(double half_width, Distribution distribution, double dof) {
  if (distribution == Distribution::normal) {
    refuse("a normal distribution has no limit; state it as expanded, with k or probability");
  }
  return expanded(half_width, half_width_factor(distribution), distribution, dof);
}

Size Size::times(double factor) const {
  check(factor * u_, dof_);
  return {factor * u_, bound_factor_, distribution_, dof_};
}

}  // namespace leafwise
