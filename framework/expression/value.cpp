#include "framework/expression/value.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/expression/doubts.hpp"
#include "framework/expression/platinum.hpp"
#include "framework/expression/thermocouple.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise {
namespace {

bool near(double a, double b) {
  return std::abs(a - b) < 1e-12;
}

bool is_point(const Value& value) {
  return value.unit.kind == Kind::point;
}

[[noreturn]] void refuse_point(std::string_view use) {
  refuse(
      "a temperature in degC or degF is a point on a scale, and {}; write kelvin(T) for the "
      "absolute temperature, or (T - 0[degC]) for the Celsius number",
      use);
}

void check_no_point(const Value& value, std::string_view function) {
  if (is_point(value)) {
    refuse_point(fmt::format("{} of it has no meaning", function));
  }
}

void check_whole_point(const Value& value) {
  if (is_point(value) && !near(value.weight, 1)) {
    refuse_point("points can only be subtracted, averaged, or shifted by a difference");
  }
}

/// The same quantity, with its numbers in another unit.
Value convert(Graph& graph, Value value, const Unit& wanted) {
  const Unit unit = settle(value.unit, wanted).to;
  const Affine map = conversion(value.unit, unit, is_point(value) ? value.weight : 0);
  const Kind kind = value.unit.kind;
  value.node = graph.affine(value.node, map.scale, map.offset);
  const double turns = value.unit.turns;
  if (value.unit.has_pi &&
      (turns > std::max(unit.turns, 0.0) || turns < std::min(unit.turns, 0.0))) {
    value.node = graph.note(
        value.node,
        {Note::Kind::warning,
         "pi meets a value in turns or degrees, which becomes radians by itself, so the "
         "factor may count twice; leave it out, as in M * n, or take the value in rad or rad/s",
         warning_code::pi_twice});
  }
  value.unit = unit;
  value.unit.kind = kind;
  return value;
}

/// For the argument of a function, or an exponent.
NodeId plain_number(Graph& graph, const Value& value, std::string_view function) {
  check_no_point(value, function);
  if (!same_dimension(value.unit, {})) {
    refuse("{} needs a plain number, not {}; divide by a value with that unit", function,
           describe(value.unit));
  }
  return convert(graph, value, coherent(settle(value.unit, {}).from)).node;
}

Kind kind_of_sum(Kind a, Kind b, double weight) {
  const auto any = [&](Kind kind) { return a == kind || b == kind; };
  if (any(Kind::point) && any(Kind::either)) {
    refuse(
        "a value in plain K stands beside a temperature on a scale, and could be either a "
        "difference or a temperature; declare it as delta_K, or write celsius(x)");
  }
  if (any(Kind::point)) {
    return near(weight, 0) ? Kind::difference_of_points : Kind::point;
  }
  if (any(Kind::either)) {
    return Kind::either;
  }
  return a == b ? a : Kind::difference;
}

void check_same_dimension(const Value& a, const Value& b, std::string_view function) {
  if (!same_dimension(a.unit, b.unit)) {
    if (is_point(a) || is_point(b)) {
      refuse_point(fmt::format("{} of {} and {} has no meaning", function, describe(a.unit),
                               describe(b.unit)));
    }
    refuse(
        "{} of {} and {} has no meaning, as their dimensions differ; check the units, and give a "
        "number its unit in brackets, as in 2[mV]",
        function, describe(a.unit), describe(b.unit));
  }
}

Value sum(Graph& graph, Op op, const Value& a, const Value& b) {
  check_same_dimension(a, b, describe(op));
  const double weight = op == Op::add ? a.weight + b.weight : a.weight - b.weight;
  Unit unit = is_point(b) && !is_point(a) ? b.unit : settle(b.unit, a.unit).to;
  const NodeId node = graph.apply(op, convert(graph, a, unit).node, convert(graph, b, unit).node);
  unit.kind = kind_of_sum(a.unit.kind, b.unit.kind, weight);
  return {node, unit, near(weight, 0) ? 0 : weight};
}

/// A temperature times an exact plain number, which may be part of a mean.
Value weigh(NodeId node, const Value& value, double factor) {
  Value result{node, value.unit, value.weight * factor};
  if (value.unit.kind == Kind::either && !near(std::abs(result.weight), 1)) {
    result = {node, value.unit * Unit{}};
  }
  return result;
}

/// Keeps the scale of a long product from overflowing.
Value normalised(Graph& graph, const Value& value) {
  constexpr double extreme = 1e60;
  const bool tame = value.unit.scale < extreme && value.unit.scale > 1 / extreme;
  return tame ? value : convert(graph, value, coherent(value.unit));
}

Value product(Graph& graph, Op op, const Value& a, const Value& b) {
  const auto has_kind = [](const Value& value) { return value.unit.kind != Kind::difference; };
  const bool swapped = op == Op::multiply && has_kind(b);
  const Value& temperature = swapped ? b : a;
  const Value& factor = swapped ? a : b;
  if (has_kind(temperature) && is_dimensionless(factor.unit)) {
    const NodeId number = plain_number(graph, factor, describe(op));
    if (const auto exact = graph.constant_value(number);
        exact && (*exact != 0 || op == Op::multiply)) {
      return weigh(graph.apply(op, temperature.node, number), temperature,
                   op == Op::multiply ? *exact : 1 / *exact);
    }
  }
  check_no_point(a, describe(op));
  check_no_point(b, describe(op));
  return normalised(graph, {graph.apply(op, a.node, b.node),
                            a.unit * (op == Op::multiply ? b.unit : pow(b.unit, -1))});
}

Value power(Graph& graph, const Value& base, const Value& exponent) {
  check_no_point(base, "a power");
  const NodeId number = plain_number(graph, exponent, "an exponent");
  const auto exact = graph.constant_value(number);
  if (!exact) {
    const NodeId plain = plain_number(graph, base, "a power whose exponent is not exact");
    return {graph.apply(Op::power, plain, number)};
  }
  const Value si = std::abs(*exact) <= 4 ? base : convert(graph, base, coherent(base.unit));
  return normalised(graph, {graph.apply(Op::power, si.node, number), pow(si.unit, *exact)});
}

/// A function such as max, whose arguments have one dimension.
Value of_alike(Graph& graph, Op op, const Value& a, const Value& b) {
  const bool compares = signature_of(op) == Signature::chooses_among_alike;
  if (compares && is_point(a) && is_point(b)) {
    check_whole_point(a);
    check_whole_point(b);
  } else {
    check_no_point(a, describe(op));
    check_no_point(b, describe(op));
  }
  check_same_dimension(a, b, describe(op));
  const Value second = convert(graph, b, a.unit);
  Value result{graph.apply(op, a.node, second.node), second.unit, a.weight};
  result.unit.kind = kind_of_sum(a.unit.kind, b.unit.kind, 1);
  return signature_of(op) == Signature::two_alike_to_angle ? Value{result.node, {.angle = 1}}
                                                           : result;
}

Value kelvin(Graph& graph, const Value& value) {
  check_whole_point(value);
  if (!is_point(value) && value.unit.kind != Kind::either) {
    refuse("kelvin() takes a temperature, not {}; give it a value in degC, degF or K",
           is_temperature(value.unit) ? "a difference" : describe(value.unit));
  }
  const Unit unit = coherent(value.unit);
  return declare(convert(graph, value, unit).node, unit);
}

Value celsius(Graph& graph, const Value& value) {
  if (!is_temperature(value.unit) || is_point(value) ||
      value.unit.kind == Kind::difference_of_points) {
    refuse("celsius() takes an absolute temperature; give it a value in K");
  }
  Value point = declare(value.node, coherent(value.unit));
  point.unit.scale = value.unit.scale;
  point.unit.kind = Kind::point;
  point = convert(graph, point, parse_unit("degC"));
  // A sensor's formula that gives 25 K has given the Celsius number.
  if (value.unit.kind == Kind::difference && !graph.constant_value(point.node)) {
    point.node = graph.note(point.node,
                            {Note::Kind::warning,
                             "celsius(x) took x for an absolute temperature, and is below -150 °C; "
                             "write 0[degC] + x if x is the Celsius number, or else show x in K",
                             warning_code::doubtful},
                            graph.apply(Op::less, point.node, graph.constant(-150)));
  }
  return point;
}

Value of_one(Graph& graph, Op op, const Value& value) {
  if (op == Op::negate) {
    return weigh(graph.apply(op, value.node), value, -1);
  }
  check_no_point(value, describe(op));
  const Signature signature = signature_of(op);
  if (signature == Signature::keeps_unit) {
    return {graph.apply(op, value.node), value.unit, value.weight};
  }
  if (signature == Signature::takes_root_of_unit) {
    return {graph.apply(op, value.node), pow(value.unit, 0.5)};
  }
  return {graph.apply(op, plain_number(graph, value, describe(op))),
          {.angle = signature == Signature::number_to_angle ? 1.0 : 0.0}};
}

void check_count(const std::string& function, std::size_t given, std::size_t wanted) {
  if (given != wanted) {
    refuse("{} takes {} and is given {}; check the commas, and write decimals with a point",
           function, text::count(wanted, "argument"), given);
  }
}

Value of_thermocouple(Graph& graph, const std::string& function, const Value& emf,
                      const Value& cold) {
  const Unit millivolt = parse_unit("mV");
  if (!same_dimension(emf.unit, millivolt) || (!is_point(cold) && cold.unit.kind != Kind::either)) {
    refuse("{} takes a voltage and the cold junction's temperature, not {} and {}; check the units",
           function, describe(emf.unit), describe(cold.unit));
  }
  check_whole_point(cold);
  const Unit scale = parse_unit("degC");
  const std::array numbers{
      convert(graph, emf, millivolt).node,
      (is_point(cold) ? convert(graph, cold, scale) : celsius(graph, cold)).node};
  return declare(graph.call(thermocouple_temperature(function), numbers), scale);
}

Value call(Graph& graph, const std::string& function, std::span<const Value> arguments) {
  if (function == "rtd") {
    check_count(function, arguments.size(), 4);
    std::array<NodeId, 4> numbers{};
    std::ranges::transform(arguments, numbers.begin(), [&](const Value& argument) {
      return plain_number(graph, argument, function);
    });
    return declare(graph.call(platinum_temperature(), numbers), parse_unit("degC"));
  }
  if (std::ranges::count(thermocouple_functions(), function) > 0) {
    check_count(function, arguments.size(), 2);
    return of_thermocouple(graph, function, arguments[0], arguments[1]);
  }
  if (function == "kelvin" || function == "celsius") {
    check_count(function, arguments.size(), 1);
    return function == "kelvin" ? kelvin(graph, arguments[0]) : celsius(graph, arguments[0]);
  }
  const auto found = find_function(function);
  if (!found) {
    std::vector<std::string> known{"kelvin", "celsius", "rtd", "mean", "first"};
    std::ranges::copy(function_names(), std::back_inserter(known));
    std::ranges::copy(thermocouple_functions(), std::back_inserter(known));
    refuse("there is no function {}; {}", text::quote(function), text::suggest(function, known));
  }
  const Op op = *found;
  const Signature signature = signature_of(op);
  const bool takes_many =
      signature == Signature::combines_alike || signature == Signature::chooses_among_alike;
  if (!takes_many && signature != Signature::two_alike_to_angle) {
    check_count(function, arguments.size(), 1);
    return of_one(graph, op, arguments[0]);
  }
  check_count(function, takes_many ? std::min<std::size_t>(arguments.size(), 2) : arguments.size(),
              2);
  Value result = arguments[0];
  for (const Value& argument : arguments.subspan(1)) {
    result = of_alike(graph, op, result, argument);
  }
  return result;
}

Value apply_named(Graph& graph, const std::string& function, std::span<const Value> arguments) {
  if (function == "-" && arguments.size() == 1) {
    return of_one(graph, Op::negate, arguments[0]);
  }
  if (function == "+" || function == "-") {
    return sum(graph, function == "+" ? Op::add : Op::subtract, arguments[0], arguments[1]);
  }
  if (function == "*" || function == "/") {
    return product(graph, function == "*" ? Op::multiply : Op::divide, arguments[0], arguments[1]);
  }
  return function == "^" ? power(graph, arguments[0], arguments[1])
                         : call(graph, function, arguments);
}

}  // namespace

void Value::warn(const char* code, const std::string& message) {
  if (!message.empty() && std::ranges::count(warnings, message, &Warning::message) == 0) {
    warnings.push_back({code, message});
  }
}

Value with_notes(Graph& graph, Value value) {
  for (auto& [code, message] : std::exchange(value.warnings, {})) {
    value.node = graph.note(value.node, {Note::Kind::warning, std::move(message), std::move(code)});
  }
  return value;
}

Value declare(NodeId node, const Unit& unit) {
  return {node, unit, unit.kind == Kind::point || unit.kind == Kind::either ? 1.0 : 0.0};
}

Value express(Graph& graph, const Value& value, const Unit* unit) {
  check_whole_point(value);
  const Unit target = unit != nullptr ? *unit : coherent(value.unit);
  if (!same_dimension(value.unit, target)) {
    refuse("the expression gives {}, which cannot be shown in {}; {}",
           describe(coherent(value.unit)), describe(target), remedy_for(value.unit, target));
  }
  const Kind kind = value.unit.kind;
  if (target.kind == Kind::point && kind != Kind::point && kind != Kind::difference_of_points) {
    refuse(
        "it is not clear whether the expression gives a temperature or a difference; use the "
        "unit delta_degC for a difference, celsius(x) for an absolute temperature x, or 0[degC] + "
        "x for a Celsius number");
  }
  if (target.kind == Kind::difference && kind == Kind::point) {
    refuse_point(fmt::format("cannot be shown as a difference in {}", target.name));
  }
  Value shown = convert(graph, value, target);
  if (target.kind == Kind::difference && kind == Kind::either) {
    shown = declare(shown.node, target);
  }
  follow_showing(value, unit, shown);
  return shown;
}

Value adopt(Graph& graph, const Value& value, const Unit& unit) {
  const Affine map = reading_conversion(value.unit, unit);
  const SettledUnits units = settle(value.unit, unit);
  const bool is_difference = unit.may_be_difference && value.unit.kind == Kind::difference;
  Value adopted = declare(graph.affine(value.node, map.scale, map.offset),
                          is_difference ? as_difference(units.to) : units.to);
  adopted.warn(warning_code::doubtful, units.doubt);
  return with_notes(graph, adopted);
}

Value operate(Graph& graph, const std::string& function, std::span<const Value> arguments) {
  Value result = apply_named(graph, function, arguments);
  follow_operation(graph, function, arguments, result);
  return result;
}

}  // namespace leafwise
