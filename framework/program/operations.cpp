#include "framework/program/operations.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "framework/program/lanes.hpp"

namespace leafwise {
namespace {

Slopes power_slopes(double a, double b, double y) {
  // The limits where the formulas give 0·∞: x⁰ and 0ˣ are flat.
  return {b == 0 ? 0 : b * std::pow(a, b - 1), y == 0 ? 0 : y * std::log(a)};
}

Slopes atan2_slopes(double a, double b) {
  const double radius = std::hypot(a, b);
  return {b / radius / radius, -a / radius / radius};
}

Slopes first_if(bool first) {
  return first ? Slopes{1, 0} : Slopes{0, 1};
}

double value_of(Op op, double a, double b) {
  switch (op) {
    case Op::power:
      return std::pow(a, b);
    case Op::atan2:
      return std::atan2(a, b);
    case Op::hypot:
      return std::hypot(a, b);
    case Op::exp:
      return std::exp(a);
    case Op::log:
      return std::log(a);
    case Op::log10:
      return std::log10(a);
    case Op::sin:
      return std::sin(a);
    case Op::cos:
      return std::cos(a);
    case Op::tan:
      return std::tan(a);
    case Op::asin:
      return std::asin(a);
    case Op::acos:
      return std::acos(a);
    case Op::atan:
      return std::atan(a);
    case Op::sinh:
      return std::sinh(a);
    case Op::cosh:
      return std::cosh(a);
    case Op::tanh:
      return std::tanh(a);
    default:
      throw std::logic_error("not a function of the C library");
  }
}

Slopes slopes_of(Op op, double a, double b, double y) {
  switch (op) {
    case Op::add:
      return {1, 1};
    case Op::subtract:
      return {1, -1};
    case Op::multiply:
      return {b, a};
    case Op::divide:
      return {1 / b, -(y * (1 / b))};
    case Op::power:
      return power_slopes(a, b, y);
    case Op::atan2:
      return atan2_slopes(a, b);
    case Op::hypot:
      return y == 0 ? Slopes{1, 1} : Slopes{a / y, b / y};
    case Op::min:
      return first_if(a <= b);
    case Op::max:
      return first_if(a >= b);
    case Op::less:
      return {0, 0};
    case Op::note:
      return {1};
    case Op::negate:
      return {-1};
    case Op::abs:
      return {a < 0 ? -1.0 : 1.0};
    case Op::sqrt:
      return {0.5 / y};
    case Op::exp:
      return {y};
    case Op::log:
      return {1 / a};
    case Op::log10:
      return {std::numbers::log10e / a};
    case Op::sin:
      return {std::cos(a)};
    case Op::cos:
      return {-std::sin(a)};
    case Op::tan:
      return {1 + (y * y)};
    case Op::asin:
      return {1 / std::sqrt((1 - a) * (1 + a))};
    case Op::acos:
      return {-1 / std::sqrt((1 - a) * (1 + a))};
    case Op::atan:
      return {1 / (1 + (a * a))};
    case Op::sinh:
      return {std::cosh(a)};
    case Op::cosh:
      return {std::sinh(a)};
    case Op::tanh:
      return {std::pow(std::cosh(a), -2)};
    default:
      throw std::logic_error("not an operation with slopes");
  }
}

}  // namespace

void compute(Op op, const Columns& columns) {
  const auto& [rows, a, b, y] = columns;
  for (std::size_t i = 0; i < rows; ++i) {
    y[i] = value_of(op, a[i], b != nullptr ? b[i] : 0);
  }
}

double compute(Op op, double a, double b) {
  std::array row{0.0, a, b};
  const Instruction instruction{.op = op, .x = {1, 2}};
  const bool is_done = run_lanes(&instruction, &instruction + 1, row.data(), 1) != &instruction;
  return is_done ? row[0] : value_of(op, a, b);
}

void differentiate(Op op, const Columns& columns, double* da, double* db) {
  const auto& [rows, a, b, y] = columns;
  for (std::size_t i = 0; i < rows; ++i) {
    const Slopes both = slopes_of(op, a[i], b != nullptr ? b[i] : 0, y[i]);
    da[i] = both.da;
    if (db != nullptr) {
      db[i] = both.db;
    }
  }
}

std::string_view describe(Op op) {
  constexpr std::array names{
      "a constant", "a reading", "a leaf",  "a choice",     "a note",    "a module",
      "a choice",   "a slope",   "a sum",   "a difference", "a product", "a division",
      "a power",    "atan2",     "hypot",   "min",          "max",       "a comparison",
      "a product",  "a check",   "a union", "a negation",   "abs",       "sqrt",
      "a root",     "exp",       "log",     "log10",        "sin",       "cos",
      "tan",        "asin",      "acos",    "atan",         "sinh",      "cosh",
      "tanh"};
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
