#pragma once

// A dual number a + a′ε, with ε² = 0, carries a value and its derivative:
//
//     (a + a′ε)(b + b′ε) = ab + (a′b + ab′)ε        f(a + a′ε) = f(a) + f′(a)·a′ε
//
// Run a function on x + 1ε, and out comes f(x) + f′(x)ε, exact to rounding. For x² at 3,
// (3 + ε)(3 + ε) = 9 + 6ε. So a model that is written once, for any number type, needs no
// derivatives by hand. Call the functions below unqualified, after `using std::exp;` and the like.

#include <cmath>
#include <compare>

namespace leafwise::sdk {

struct Dual {
  double value = 0;
  double slope = 0;

  Dual() = default;
  /// Implicit, so that a plain number is a constant.
  Dual(double x, double derivative = 0) : value(x), slope(derivative) {}

  /// f(this), given f and f′ at its value. This extends the set of functions.
  [[nodiscard]] Dual chain(double f, double derivative) const {
    return {f, slope == 0 ? 0 : derivative * slope};
  }

  friend Dual operator-(Dual a) { return {-a.value, -a.slope}; }
  friend Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.slope + b.slope}; }
  friend Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.slope - b.slope}; }
  friend Dual operator*(Dual a, Dual b) {
    return {a.value * b.value, (a.slope * b.value) + (a.value * b.slope)};
  }
  friend Dual operator/(Dual a, Dual b) {
    const double quotient = a.value / b.value;
    return {quotient, (a.slope - (quotient * b.slope)) / b.value};
  }
  Dual& operator+=(Dual b) { return *this = *this + b; }
  Dual& operator-=(Dual b) { return *this = *this - b; }
  Dual& operator*=(Dual b) { return *this = *this * b; }
  Dual& operator/=(Dual b) { return *this = *this / b; }

  friend bool operator==(Dual a, Dual b) { return a.value == b.value; }
  friend std::partial_ordering operator<=>(Dual a, Dual b) { return a.value <=> b.value; }

  friend Dual abs(Dual a) { return a.value < 0 ? -a : a; }
  friend Dual sqrt(Dual a) { return a.chain(std::sqrt(a.value), 0.5 / std::sqrt(a.value)); }
  friend Dual exp(Dual a) { return a.chain(std::exp(a.value), std::exp(a.value)); }
  friend Dual log(Dual a) { return a.chain(std::log(a.value), 1 / a.value); }
  friend Dual sin(Dual a) { return a.chain(std::sin(a.value), std::cos(a.value)); }
  friend Dual cos(Dual a) { return a.chain(std::cos(a.value), -std::sin(a.value)); }
  friend Dual pow(Dual a, double n) {
    return a.chain(std::pow(a.value, n), n == 0 ? 0 : n * std::pow(a.value, n - 1));
  }
};

inline double value_of(double x) {
  return x;
}
inline double value_of(Dual x) {
  return x.value;
}

}  // namespace leafwise::sdk
