#include "framework/gum/distribution.hpp"

#include <boost/math/distributions/normal.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numbers>

#include "leafwise/result.hpp"

namespace leafwise {
namespace {

namespace policies = boost::math::policies;
using Policy = policies::policy<policies::promote_double<false>,
                                policies::overflow_error<policies::ignore_error>>;
using Normal = boost::math::normal_distribution<double, Policy>;
using Student = boost::math::students_t_distribution<double, Policy>;

// Beyond this, Student's t is the normal distribution to eleven digits.
constexpr double as_good_as_infinite = 1e12;

}  // namespace

double half_width_factor(Distribution distribution) {
  switch (distribution) {
    case Distribution::rectangular:
      return std::numbers::sqrt3;
    case Distribution::triangular:
      return std::numbers::sqrt3 * std::numbers::sqrt2;
    case Distribution::arcsine:
      return std::numbers::sqrt2;
    default:
      return no_value;
  }
}

double coverage_factor(double probability, Distribution distribution, double dof) {
  switch (distribution) {
    case Distribution::rectangular:
      return half_width_factor(distribution) * probability;
    case Distribution::triangular:
      return half_width_factor(distribution) * (1 - std::sqrt(1 - probability));
    case Distribution::arcsine:
      return half_width_factor(distribution) * std::sin(std::numbers::pi / 2 * probability);
    default:
      const double tail = (1 - probability) / 2;
      return dof > as_good_as_infinite ? quantile(complement(Normal(), tail))
                                       : quantile(complement(Student(dof), tail));
  }
}

double default_bound_factor(Distribution distribution, double dof) {
  if (distribution != Distribution::normal) {
    return half_width_factor(distribution);
  }
  return std::isinf(dof)
             ? 3
             : coverage_factor(coverage_probability(3, infinite_dof), distribution, dof);
}

double student_cdf(double x, double dof) {
  return dof > as_good_as_infinite ? std::erfc(-x / std::numbers::sqrt2) / 2 : cdf(Student(dof), x);
}

double coverage_probability(double k, double dof) {
  return 1 - (2 * student_cdf(-k, dof));
}

}  // namespace leafwise
