#include "framework/program/operations.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <stdexcept>

namespace leafwise {
namespace {

/// `slope` takes the operand and the value.
template <class F, class Slope>
void unary(const Columns& c, F f, Slope slope) {
  for (std::size_t i = 0; i < c.rows; ++i) {
    c.y[i] = f(c.a[i]);
  }
  for (std::size_t i = 0; c.da != nullptr && i < c.rows; ++i) {
    c.da[i] = slope(c.a[i], c.y[i]);
  }
}

/// `slopes` takes both operands and the value.
template <class F, class G>
void binary(const Columns& c, F f, G slopes) {
  for (std::size_t i = 0; i < c.rows; ++i) {
    c.y[i] = f(c.a[i], c.b[i]);
  }
  for (std::size_t i = 0; c.da != nullptr && i < c.rows; ++i) {
    const Slopes both = slopes(c.a[i], c.b[i], c.y[i]);
    c.da[i] = both.da;
    c.db[i] = both.db;
  }
}

Slopes power_slopes(double a, double b, double y) {
  // The limits where the formulas give 0·∞: x⁰ and 0ˣ are flat.
  return {b == 0 ? 0 : b * std::pow(a, b - 1), y == 0 ? 0 : y * std::log(a)};
}

Slopes atan2_slopes(double a, double b, double /*y*/) {
  const double radius = std::hypot(a, b);
  return {b / radius / radius, -a / radius / radius};
}

Slopes hypot_slopes(double a, double b, double y) {
  return y == 0 ? Slopes{1, 1} : Slopes{a / y, b / y};
}

Slopes first_if(bool first) {
  return first ? Slopes{1, 0} : Slopes{0, 1};
}

void compute_binary(Op op, const Columns& c) {
  using D = double;
  switch (op) {
    case Op::add:
      binary(
          c, [](D a, D b) { return a + b; },
          [](D, D, D) {
            return Slopes{1, 1};
          });
      break;
    case Op::subtract:
      binary(
          c, [](D a, D b) { return a - b; },
          [](D, D, D) {
            return Slopes{1, -1};
          });
      break;
    case Op::multiply:
      binary(
          c, [](D a, D b) { return a * b; },
          [](D a, D b, D) {
            return Slopes{b, a};
          });
      break;
    case Op::divide:
      binary(
          c, [](D a, D b) { return a / b; },
          [](D, D b, D y) {
            return Slopes{1 / b, -y / b};
          });
      break;
    case Op::power:
      binary(
          c, [](D a, D b) { return std::pow(a, b); }, power_slopes);
      break;
    case Op::atan2:
      binary(
          c, [](D a, D b) { return std::atan2(a, b); }, atan2_slopes);
      break;
    case Op::hypot:
      binary(
          c, [](D a, D b) { return std::hypot(a, b); }, hypot_slopes);
      break;
    case Op::min:
      binary(
          c, [](D a, D b) { return a <= b || std::isnan(a) ? a : b; },
          [](D a, D b, D) { return first_if(a <= b); });
      break;
    case Op::max:
      binary(
          c, [](D a, D b) { return a >= b || std::isnan(a) ? a : b; },
          [](D a, D b, D) { return first_if(a >= b); });
      break;
    case Op::less:
      binary(
          c, [](D a, D b) { return a < b ? 1.0 : 0.0; },
          [](D, D, D) {
            return Slopes{0, 0};
          });
      break;
    default:
      throw std::logic_error("not an operation on two operands");
  }
}

void compute_unary(Op op, const Columns& c) {
  using D = double;
  switch (op) {
    case Op::negate:
      unary(
          c, [](D a) { return -a; }, [](D, D) { return -1.0; });
      break;
    case Op::abs:
      unary(
          c, [](D a) { return std::abs(a); }, [](D a, D) { return a < 0 ? -1.0 : 1.0; });
      break;
    case Op::sqrt:
      unary(
          c, [](D a) { return std::sqrt(a); }, [](D, D y) { return 0.5 / y; });
      break;
    case Op::exp:
      unary(
          c, [](D a) { return std::exp(a); }, [](D, D y) { return y; });
      break;
    case Op::log:
      unary(
          c, [](D a) { return std::log(a); }, [](D a, D) { return 1 / a; });
      break;
    case Op::log10:
      unary(
          c, [](D a) { return std::log10(a); }, [](D a, D) { return std::numbers::log10e / a; });
      break;
    case Op::sin:
      unary(
          c, [](D a) { return std::sin(a); }, [](D a, D) { return std::cos(a); });
      break;
    case Op::cos:
      unary(
          c, [](D a) { return std::cos(a); }, [](D a, D) { return -std::sin(a); });
      break;
    case Op::tan:
      unary(
          c, [](D a) { return std::tan(a); }, [](D, D y) { return 1 + (y * y); });
      break;
    case Op::asin:
      unary(
          c, [](D a) { return std::asin(a); },
          [](D a, D) { return 1 / std::sqrt((1 - a) * (1 + a)); });
      break;
    case Op::acos:
      unary(
          c, [](D a) { return std::acos(a); },
          [](D a, D) { return -1 / std::sqrt((1 - a) * (1 + a)); });
      break;
    case Op::atan:
      unary(
          c, [](D a) { return std::atan(a); }, [](D a, D) { return 1 / (1 + (a * a)); });
      break;
    case Op::sinh:
      unary(
          c, [](D a) { return std::sinh(a); }, [](D a, D) { return std::cosh(a); });
      break;
    case Op::cosh:
      unary(
          c, [](D a) { return std::cosh(a); }, [](D a, D) { return std::sinh(a); });
      break;
    case Op::tanh:
      unary(
          c, [](D a) { return std::tanh(a); }, [](D a, D) { return std::pow(std::cosh(a), -2); });
      break;
    default:
      throw std::logic_error("not an operation on one operand");
  }
}

}  // namespace

void compute(Op op, const Columns& columns) {
  if (columns.b != nullptr) {
    compute_binary(op, columns);
  } else {
    compute_unary(op, columns);
  }
}

std::string_view describe(Op op) {
  constexpr std::array names{
      "a constant",   "a reading",    "a leaf",     "a choice", "a note", "a module", "a sum",
      "a difference", "a product",    "a division", "a power",  "atan2",  "hypot",    "min",
      "max",          "a comparison", "a negation", "abs",      "sqrt",   "exp",      "log",
      "log10",        "sin",          "cos",        "tan",      "asin",   "acos",     "atan",
      "sinh",         "cosh",         "tanh"};
  static_assert(names.size() == static_cast<std::size_t>(Op::tanh) + 1);
  return names.at(static_cast<std::size_t>(op));
}

std::optional<Slopes> other_side(Op op, double a, double b) {
  if (op == Op::abs && a == 0) {
    return Slopes{-1, 0};
  }
  if ((op == Op::min || op == Op::max) && a == b) {
    return Slopes{0, 1};
  }
  if (op == Op::hypot && a == 0 && b == 0) {
    return Slopes{1, -1};
  }
  return std::nullopt;
}

std::optional<double> distance_to_kink(Op op, double a, double b) {
  // atan2 jumps by 2π across the negative x axis.
  if (op == Op::abs || (op == Op::atan2 && b <= 0)) {
    return a;
  }
  if (op == Op::min || op == Op::max) {
    return a - b;
  }
  return std::nullopt;
}

}  // namespace leafwise
