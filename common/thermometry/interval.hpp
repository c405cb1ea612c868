#pragma once

namespace leafwise::thermometry {

/// Of Celsius temperatures.
struct Interval {
  double low;
  double high;

  /// By default, with room for the rounding of an inversion.
  [[nodiscard]] bool holds(double t, double margin = 1e-6) const {
    return t >= low - margin && t <= high + margin;
  }
};

}  // namespace leafwise::thermometry
