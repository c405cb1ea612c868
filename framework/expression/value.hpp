#pragma once

// Arithmetic on nodes that have units. A value keeps the unit it came in until another is needed,
// so units cost one constant factor here and there, and 25 degC − 20 degC is exactly 5.
//
// Temperatures on a scale are points, and a sum Σ wₖ·Tₖ of points means something in two cases
// only: where the weights add up to 1 it is a point (a mean), and where they add up to 0 it is a
// difference. So a value carries the sum of its weights, and any other sum is refused once it is
// used for something.

#include <span>
#include <string>

#include "framework/program/graph.hpp"
#include "framework/units/unit.hpp"

namespace leafwise {

/// How a value was written, as far as doubts.hpp needs to know.
struct Wording {
  /// The bare numbers that it was multiplied by, and the scales of the units of its other factors.
  std::vector<double> numbers;
  std::vector<double> scales;
  /// It is made of bare numbers alone.
  bool is_number = false;
  bool has_volume = false;
  /// Or a factor in ppm, or the like.
  bool has_percentage = false;
  bool has_per_minute = false;
  /// It is log() of something.
  bool is_logarithm = false;
  /// A Quantity of 0 that has a size.
  bool is_error_term = false;
  /// A Quantity of a few degrees at most, which may be a thermometer's error.
  bool is_few_degrees = false;
  /// It is a temperature less one of those.
  bool is_corrected_temperature = false;
  /// The unit that it had, before it was shown in the coherent one for want of another.
  std::string left_unit;
  /// As Value::weight, for differences that have been shown in degC or degF.
  double apparent_weight = 0;
};

struct Value {
  NodeId node = 0;
  /// Its kind is that of the value, which a declaration only starts.
  Unit unit;
  /// The sum of the weights of the points, or of the names in plain K, that it is made of.
  double weight = 0;
  Wording wording;
  /// They are not yet in the graph, where they would keep a constant from being exact.
  std::vector<Warning> warnings;

  /// Unless the message is empty, or is there already.
  void warn(const char* code, const std::string& message);
};

/// The value with its warnings as notes on its node.
Value with_notes(Graph& graph, Value value);

/// A node whose numbers are in `unit`.
Value declare(NodeId node, const Unit& unit);

/// A result in the unit asked for, or the coherent one if that is null. It keeps its kind.
Value express(Graph& graph, const Value& value, const Unit* unit);

/// A channel's value as the reader of its role declares it.
Value adopt(Graph& graph, const Value& value, const Unit& unit);

/// An operator or function of an expression. Refuses what the units or kinds do not allow.
Value operate(Graph& graph, const std::string& function, std::span<const Value> arguments);

}  // namespace leafwise
