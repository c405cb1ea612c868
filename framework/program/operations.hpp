#pragma once

// All that the rest of the code knows of an operation y = f(a, b). It comes from one table, in
// operations.cpp, where a new function of expressions is one more row.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace leafwise {

/// A row of the table. Only the rows that code refers to are named here; the others follow them.
enum class Op : std::uint8_t {
  // What gives a tree its structure. See Graph.
  constant,
  input,
  deviation,
  select,
  note,
  call,
  pick,
  kernel_slope,
  slope,

  add,
  subtract,
  multiply,
  divide,
  power,
  negate,
  /// 1 if a < b, else 0.
  less,
  /// a·b, but 0 if either is.
  multiply_or_zero,
  /// a, but NaN unless b is finite.
  nan_unless_finite,
  bit_or,
  /// Of a sum of squares. It is NaN where those may have left the range of a double.
  checked_sqrt,
  min,
  max,
  abs,
  sqrt
};

inline bool is_arithmetic(Op op) {
  return op >= Op::add;
}

/// How many arguments a function of expressions takes, and what it does to their units.
enum class Signature {
  /// No expression can call it by name.
  none,
  number_to_number,
  number_to_angle,
  keeps_unit,
  takes_root_of_unit,
  /// Two or more in one dimension, which the result keeps.
  combines_alike,
  /// The same, and they may be temperatures on a scale.
  chooses_among_alike,
  two_alike_to_angle
};

/// The operands and the value. With one operand, b is a.
template <class Number>
struct Evaluated {
  Number a;
  Number b;
  Number y;
};

/// ∂y/∂a and ∂y/∂b.
struct Slopes {
  double a = 0;
  double b = 0;
};

std::optional<Op> find_function(std::string_view name);
std::vector<std::string> function_names();
Signature signature_of(Op op);
/// For messages: "a division", "sqrt".
std::string_view describe(Op op);

double compute(Op op, double a, double b);
/// For the functions that lanes.hpp leaves to the C library.
void compute(Op op, std::size_t rows, const double* a, const double* b, double* y);

/// At a kink, those of one side.
Slopes slopes_of(Op op, const Evaluated<double>& at);

class MergingBuilder;
/// The same slope, by operand 0 or 1, as a node. It is NaN at a kink.
std::uint32_t slope_node(MergingBuilder& graph, Op op, const Evaluated<std::uint32_t>& at,
                         std::size_t operand);

/// Whether it has a kink or a jump anywhere.
bool has_kink(Op op);
/// Whether it is straight but for its kink.
bool has_corner(Op op);
/// 0 at the nearest, and with opposite signs on its two sides. Nothing if none is near.
std::optional<double> distance_to_kink(Op op, const Evaluated<double>& at);
/// Exactly at a kink, the slopes that slopes_of() does not give.
std::optional<Slopes> other_side(Op op, const Evaluated<double>& at);

}  // namespace leafwise
