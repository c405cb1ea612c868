#pragma once

#include "leafwise/vocabulary.hpp"  // IWYU pragma: export

namespace leafwise {

/// How large one source of error is, in the form in which a certificate or data sheet states it.
///
///     stated as        standard uncertainty u      bound for the worst case
///     standard s       s                           3s; t(Φ(3), dof)·s; or the half-width
///     expanded U, k    U/k                         U
///     limit a          a/√3, a/√6 or a/√2          a
///
/// The factories throw std::invalid_argument for a size that cannot exist.
class Size {
 public:
  static Size standard(double u, Distribution distribution = Distribution::normal,
                       double dof = infinite_dof);
  static Size expanded(double expanded, double k, Distribution distribution = Distribution::normal,
                       double dof = infinite_dof);
  /// k is the distribution's own quantile: Student's for a normal one with finite `dof`.
  static Size expanded_at(double expanded, double probability,
                          Distribution distribution = Distribution::normal,
                          double dof = infinite_dof);
  static Size limit(double half_width, Distribution distribution = Distribution::rectangular,
                    double dof = infinite_dof);

  /// The same form, distribution and dof, `factor` times as large.
  [[nodiscard]] Size times(double factor) const;

  [[nodiscard]] double u() const { return u_; }
  /// The bound for the worst case, as a multiple of u.
  [[nodiscard]] double bound_factor() const { return bound_factor_; }
  [[nodiscard]] Distribution distribution() const { return distribution_; }
  [[nodiscard]] double dof() const { return dof_; }

 private:
  Size(double u, double bound_factor, Distribution distribution, double dof);

  double u_;
  double bound_factor_;
  Distribution distribution_;
  double dof_;
};

}  // namespace leafwise
