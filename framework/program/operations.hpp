#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace leafwise {

enum class Op : std::uint8_t {
  // What gives a tree its structure. See Graph.
  constant,
  input,
  deviation,
  select,
  note,
  call,
  pick,
  slope,

  // Arithmetic on two operands.
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  hypot,
  min,
  max,
  /// 1 if a < b, else 0.
  less,
  /// a·b, but 0 if either is.
  multiply_or_zero,
  /// a, but NaN unless b is finite.
  nan_unless_finite,
  /// The bits of both.
  bit_or,

  // Arithmetic on one.
  negate,
  abs,
  sqrt,
  /// Of a sum of squares. It is NaN where those may have left the range of a double.
  checked_sqrt,

  exp,
  log,
  log10,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh
};

/// The columns of one arithmetic step, y = f(a, b). `b` is null for a function of one operand.

struct Columns {
  std::size_t rows;
  const double* a;
  const double* b;
  double* y;
};

/// For the functions that lanes.hpp leaves to the C library.
void compute(Op op, const Columns& columns);
/// Any arithmetic, for one row.
double compute(Op op, double a, double b);
/// The partial derivatives, once y is known. `db` is null where `b` is.
void differentiate(Op op, const Columns& columns, double* da, double* db);

/// For messages: "a division", "sqrt".
std::string_view describe(Op op);

struct Slopes {
  double da = 0;
  double db = 0;
};

/// At a kink there are two sets of slopes. If (a, b) is at one, this is the set that
/// differentiate() does not give.
std::optional<Slopes> other_side(Op op, double a, double b);

/// Where (a, b) lies relative to the nearest kink or jump of `op`: 0 at it, and with opposite
/// signs on its two sides. Nothing if there is none.
std::optional<double> distance_to_kink(Op op, double a, double b);

}  // namespace leafwise
