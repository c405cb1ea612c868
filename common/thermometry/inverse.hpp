#pragma once

// A thermometer's reference function f gives its signal from the temperature t. The way back is
// found numerically, since the published inverse polynomials err by up to 0.06 K. Its derivative
// needs no differences: from f(t) = s follows dt/ds = 1 / f′(t).

#include <algorithm>
#include <cmath>
#include <leafwise/plugin.hpp>

#include "common/thermometry/interval.hpp"

namespace leafwise::thermometry {

/// f(t), in the number type of t.
template <class Function>
double apply(const Function& f, double t) {
  return f(t).value;
}

template <class Function>
sdk::Dual apply(const Function& f, sdk::Dual t) {
  return f(t);
}

/// The t within `range` at which a rising f gives the signal, or NaN. f takes and gives a Dual.
template <class Function>
double invert(const Function& f, double signal, Interval range) {
  auto [low, high] = range;
  const double least = f(low).value;
  const double most = f(high).value;
  if (const double slack = 1e-12 * (most - least);
      std::isnan(signal) || signal < least - slack || signal > most + slack) {
    return no_value;
  }
  double t = low + ((high - low) * std::clamp((signal - least) / (most - least), 0.0, 1.0));
  // Newton's method, which bisects where a step would leave the bracket.
  for (int i = 0; i < 100 && high - low > 1e-10; ++i) {
    const sdk::Dual at = f(sdk::Dual(t, 1));
    (at.value < signal ? low : high) = t;
    const double next = t - ((at.value - signal) / at.slope);
    if (std::abs(next - t) < 1e-10) {
      return next;
    }
    t = next > low && next < high ? next : (low + high) / 2;
  }
  return t;
}

template <class Function>
sdk::Dual invert(const Function& f, sdk::Dual signal, Interval range) {
  const double t = invert(f, signal.value, range);
  return signal.chain(t, 1 / f(sdk::Dual(t, 1)).slope);
}

}  // namespace leafwise::thermometry
