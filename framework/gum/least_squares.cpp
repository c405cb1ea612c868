#include "framework/gum/least_squares.hpp"

#include <Eigen/QR>
#include <cmath>
#include <set>

#include "common/text/refusal.hpp"
#include "framework/gum/distribution.hpp"

namespace leafwise {

double PolynomialFit::at(double x) const {
  double y = 0;
  for (std::size_t k = coefficients.size(); k-- > 0;) {
    y = (y * (x - centre)) + coefficients[k];
  }
  return y;
}

PolynomialFit fit_polynomial(std::span<const double> x, std::span<const double> y,
                             std::size_t degree) {
  if (x.size() < degree + 2) {
    refuse(
        "too few points: a fit of degree {} needs at least {}, and there are {}; add points or "
        "lower the degree",
        degree, degree + 2, x.size());
  }
  if (const std::size_t different = std::set(x.begin(), x.end()).size(); different <= degree) {
    refuse(
        "too few points: a fit of degree {} needs {} different indicated values, and there are "
        "{}; add points or lower the degree",
        degree, degree + 1, different);
  }
  const auto n = std::ssize(x);
  const auto m = static_cast<Eigen::Index>(degree) + 1;
  const Eigen::Map<const Eigen::ArrayXd> abscissa(x.data(), n);
  const Eigen::Map<const Eigen::VectorXd> ordinate(y.data(), n);
  PolynomialFit fit{.centre = abscissa.mean(), .dof = static_cast<double>(n - m)};

  // Scaled to ±1, the powers are well conditioned.
  const double reach = degree > 0 ? (abscissa - fit.centre).abs().maxCoeff() : 1;
  Eigen::MatrixXd design = Eigen::MatrixXd::Ones(n, m);
  for (Eigen::Index k = 1; k < m; ++k) {
    design.col(k) = design.col(k - 1).array() * (abscissa - fit.centre) / reach;
  }
  const Eigen::HouseholderQR<Eigen::MatrixXd> qr(design);
  const Eigen::VectorXd coefficients = qr.solve(ordinate);
  // With A = QR, (AᵀA)⁻¹ holds the products of the rows of R⁻¹.
  const Eigen::MatrixXd inverse = qr.matrixQR().topRows(m).triangularView<Eigen::Upper>().solve(
      Eigen::MatrixXd::Identity(m, m));
  const double scatter = (design * coefficients - ordinate).norm() / std::sqrt(fit.dof);
  // Points that lie on the curve leave only rounding, which must not pass for an uncertainty.
  const double s =
      scatter > 1e-14 * (abscissa.abs().maxCoeff() + ordinate.cwiseAbs().maxCoeff()) ? scatter : 0;

  fit.scatter = s;
  for (Eigen::Index k = 0; k < m; ++k) {
    const double unscale = std::pow(reach, -static_cast<double>(k));
    fit.coefficients.push_back(coefficients[k] * unscale);
    fit.u.push_back(s * inverse.row(k).norm() * unscale);
    for (Eigen::Index j = 0; j < k; ++j) {
      const double r = inverse.row(j).normalized().dot(inverse.row(k).normalized());
      if (std::abs(r) > 1e-14) {
        fit.correlations.push_back({static_cast<std::size_t>(j), static_cast<std::size_t>(k), r});
      }
    }
  }
  return fit;
}

double find_misfit(std::span<const double> x, std::span<const double> y, const PolynomialFit& fit) {
  const std::size_t different = std::set(x.begin(), x.end()).size();
  double misfit = 0;
  for (const std::size_t more : {1, 2}) {
    const std::size_t degree = fit.coefficients.size() - 1 + more;
    // Rounded points too often lie exactly on a curve that has only one to spare.
    if (fit.scatter == 0 || x.size() < degree + 1 + more || different <= degree) {
      break;
    }
    const PolynomialFit next = fit_polynomial(x, y, degree);
    // The ratio of the sums of squared residuals. F has one degree of freedom above, or two.
    const double left = std::min(std::pow(next.scatter / fit.scatter, 2) * next.dof / fit.dof, 1.0);
    const double chance = more == 1 && left > 0
                              ? 2 * student_cdf(-std::sqrt(next.dof * ((1 / left) - 1)), next.dof)
                              : std::pow(left, next.dof / 2);
    for (const double point : chance < 0.001 ? x : x.first(0)) {
      misfit = std::max(misfit, std::abs(next.at(point) - fit.at(point)));
    }
  }
  return misfit;
}

}  // namespace leafwise
