#pragma once

// The Callendar-Van Dusen equation of IEC 60751. At the Celsius temperature t, a platinum
// thermometer has the resistance ratio W = R/R₀:
//
//     W = 1 + A·t + B·t² + C·(t − 100)·t³,    where the last term counts only below 0 °C.
//
// Without that term, t = 2(W − 1) / (A + √(A² + 4B(W − 1))). At −200 °C this is 2.4 K off, and
// Newton's method goes on from there.

#include <array>
#include <cmath>
#include <limits>

namespace leafwise::thermometry {

struct Platinum {
  static constexpr double lowest = -200;
  static constexpr double highest = 850;

  double a;
  double b;
  double c;

  /// ∂W/∂A, ∂W/∂B and ∂W/∂C.
  static std::array<double, 3> terms(double t) {
    return {t, t * t, t < 0 ? (t - 100) * t * t * t : 0};
  }

  /// dW/dt
  [[nodiscard]] double slope(double t) const {
    return a + (2 * b * t) + (t < 0 ? c * ((4 * t) - 300) * t * t : 0);
  }

  /// NaN outside the range of the equation, as for an open or a shorted probe.
  [[nodiscard]] double temperature(double ratio) const {
    constexpr double rounding = 1e-6;
    const double rise = ratio - 1;
    double t = 2 * rise / (a + std::sqrt((a * a) + (4 * b * rise)));
    double step = t < 0 ? 1 : 0;
    for (int i = 0; i < 20 && std::abs(step) > rounding; ++i) {
      const auto [of_a, of_b, of_c] = terms(t);
      step = (rise - ((a * of_a) + (b * of_b) + (c * of_c))) / slope(t);
      t += step;
    }
    const bool holds =
        std::abs(step) <= rounding && t >= lowest - rounding && t <= highest + rounding;
    return holds ? t : std::numeric_limits<double>::quiet_NaN();
  }
};

}  // namespace leafwise::thermometry
