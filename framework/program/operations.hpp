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
  // Arithmetic on one.
  negate,
  abs,
  sqrt,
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
/// The partial derivatives `da` and `db` are null where they are not wanted.
struct Columns {
  std::size_t rows;
  const double* a;
  const double* b;
  double* y;
  double* da;
  double* db;
};

void compute(Op op, const Columns& columns);

/// For messages: "a division", "sqrt".
std::string_view describe(Op op);

struct Slopes {
  double da;
  double db;
};

/// At a kink there are two sets of slopes. If (a, b) is at one, this is the set that compute()
/// does not give.
std::optional<Slopes> other_side(Op op, double a, double b);

/// Where (a, b) lies relative to the nearest kink or jump of `op`: 0 at it, and with opposite
/// signs on its two sides. Nothing if there is none.
std::optional<double> distance_to_kink(Op op, double a, double b);

}  // namespace leafwise
