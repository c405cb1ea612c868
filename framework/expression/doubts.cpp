#include "framework/expression/doubts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "common/text/number.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise {
namespace {

/// A long product is no conversion, and must not take long.
constexpr std::size_t most_factors = 16;
constexpr Dimension volume{3};

/// As near as 57.3 is to 180/π.
bool is_about(double a, double b) {
  return std::abs((a / b) - 1) < 2e-3;
}

void doubt(Value& value, const std::string& message) {
  value.warn(warning_code::doubtful, message);
}

/// A name or a number with a unit has had no operation yet, and is its own one factor.
Wording wording_of(const Value& value) {
  Wording wording = value.wording;
  if (wording.scales.empty() && !wording.is_number) {
    wording.scales = {value.unit.scale};
    wording.has_volume = value.unit.dimension == volume && value.unit.revolutions == 0;
  }
  return wording;
}

void check_converted_twice(const Value& value, const SettledUnits& units, Value& result) {
  const double factor = units.from.scale / units.to.scale;
  // The warning pi_twice is for pi beside degrees.
  if (is_about(factor, 1) || value.wording.is_number ||
      (value.unit.has_pi && value.unit.turns != 0)) {
    return;
  }
  std::vector<double> automatic = value.wording.scales;
  automatic.insert(automatic.end(), {factor, 1 / units.to.scale});
  // A tenth is more often meant than not.
  std::erase_if(automatic,
                [](double x) { return is_about(x, 1) || is_about(x, 10) || is_about(x, 0.1); });
  std::vector<double> numbers = value.wording.numbers;
  numbers.push_back(std::accumulate(numbers.begin(), numbers.end(), 1.0, std::multiplies()));
  if (const auto twice = std::ranges::find_first_of(numbers, automatic, is_about);
      twice != numbers.end()) {
    doubt(result,
          fmt::format("a factor of {0} looks like a change of unit, but was applied on top of "
                      "that, as units convert by themselves; leave it out, or write {0}[1] "
                      "if it is meant",
                      text::show(std::max(*twice, 1 / *twice), 6)));
  }
}

/// A radius turns radians into a length, and so into a speed, a force or a power. A time, a count
/// or a volume goes by whole turns.
void check_turns(const Value& value, const Unit& target, Value& result) {
  const Unit& unit = value.unit;
  const double length = std::abs(unit.dimension[0]);
  const bool has_radius = (length != 0 && length != 3) || unit.dimension[3] != 0;
  if (std::abs(unit.revolutions) == 1 && target.angle == 0 && !unit.has_pi &&
      (value.wording.has_volume || !has_radius)) {
    doubt(result,
          "each turn was counted as 2π radians; write n / 1[turn] in place of n to count turns, or "
          "n / 1[rad] to count radians");
  }
}

void check_conversion(const Value& value, const Unit& target, Value& result) {
  const SettledUnits units = settle(value.unit, target);
  doubt(result, units.doubt);
  check_converted_twice(value, units, result);
}

/// An exact number without a unit, and without pi.
std::optional<double> plain_constant(const Graph& graph, const Value& value) {
  const Unit& unit = value.unit;
  const bool is_plain = unit.name.empty() && is_dimensionless(unit) && unit.scale == 1 &&
                        unit.angle == 0 && !unit.has_pi;
  return is_plain ? graph.constant_value(value.node) : std::nullopt;
}

/// For a number that is added to the value, or compared with it.
void check_bare_number(double number, const Unit& beside, Value& result) {
  const double size = std::abs(number);
  const bool is_angle = beside.angle == 1 && !beside.has_pi;
  const bool is_ratio = beside.angle == 0 && !beside.name.empty();
  std::string unit;
  if (is_angle && size > (beside.turns == 0 ? 2 * std::numbers::pi + 0.01 : 0)) {
    unit = beside.turns == 0 || beside.name.empty() ? "deg" : beside.name;
  } else if (is_ratio && size != 0 && size != 1 &&
             (is_about(beside.scale, 0.01) || (beside.scale < 0.01 && size >= 10))) {
    unit = beside.name;
  }
  if (!unit.empty()) {
    doubt(result, fmt::format("the bare {0} was read as {0}[{1}], and not in the unit beside it; "
                              "write that, or else {0}[{2}]",
                              text::show(number), is_angle ? "rad" : "1", unit));
  }
}

void follow_product(bool divides, const Value& a, const Value& b, Value& result) {
  Wording& wording = result.wording = wording_of(a);
  const Wording second = wording_of(b);
  const auto append = [&](std::vector<double>& factors, const std::vector<double>& more) {
    for (std::size_t i = 0; i < more.size() && factors.size() < most_factors; ++i) {
      factors.push_back(divides ? 1 / more[i] : more[i]);
    }
  };
  append(wording.numbers, second.numbers);
  append(wording.scales, second.scales);
  for (const auto& [number, other] : {std::pair(&a, &b), std::pair(&b, &a)}) {
    const auto& numbers = number->wording.numbers;
    if (!divides && other->wording.is_logarithm && number->wording.is_number &&
        numbers.size() == 1 && (numbers[0] == 10 || numbers[0] == 20)) {
      doubt(result,
            "log was read as the natural logarithm; write ln for that, or log10 for decibels");
    }
  }
  wording.apparent_weight = 0;
  if (second.is_number || (a.wording.is_number && !divides)) {
    wording.apparent_weight =
        (a.wording.apparent_weight + second.apparent_weight) *
        std::accumulate(wording.numbers.begin(), wording.numbers.end(), 1.0, std::multiplies());
  }
  wording.is_number = wording.is_number && second.is_number;
  wording.has_volume = wording.has_volume || second.has_volume;
  wording.is_logarithm = wording.is_error_term = false;
}

/// For a sum, and for functions whose arguments have one dimension.
void follow_alike(const Graph& graph, std::span<const Value> arguments, Value& result) {
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Value& own = arguments[i];
    const Value& other = arguments[i == 0 ? 1 : 0];
    check_conversion(own, other.unit, result);
    if (!other.wording.is_number) {
      check_turns(own, other.unit, result);
    }
    if (const auto number = plain_constant(graph, own)) {
      check_bare_number(*number, other.unit, result);
    }
  }
  // What all terms were multiplied by, the sum was too.
  Wording& wording = result.wording = {arguments[0].wording.numbers, {result.unit.scale}};
  for (const Value& argument : arguments) {
    std::erase_if(wording.numbers, [&](double number) {
      return std::ranges::count(argument.wording.numbers, number) == 0;
    });
    wording.has_volume = wording.has_volume || wording_of(argument).has_volume;
  }
}

void follow_sum(const Graph& graph, double sign, std::span<const Value> terms, Value& result) {
  follow_alike(graph, terms, result);
  if (result.unit.kind != Kind::point) {
    result.wording.apparent_weight =
        terms[0].wording.apparent_weight + (sign * terms[1].wording.apparent_weight);
  }
  // Equal readings have got the term for their resolution that GUM F.2.2.1 asks for.
  if (terms[0].wording.is_error_term || terms[1].wording.is_error_term) {
    std::erase_if(result.warnings,
                  [](const Warning& one) { return one.code == warning_code::no_uncertainty; });
  }
}

void follow_function(const Graph& graph, const std::string& function,
                     std::span<const Value> arguments, Value& result) {
  for (const Value& argument : arguments) {
    if (same_dimension(argument.unit, {})) {
      check_conversion(argument, {.has_pi = true}, result);
    }
  }
  const bool takes_angle = function == "sin" || function == "cos" || function == "tan";
  if (const auto number = takes_angle ? plain_constant(graph, arguments[0]) : std::nullopt) {
    check_bare_number(*number, {.angle = 1}, result);
  }
  result.wording.is_logarithm = function == "log";
}

void inherit_warnings(const Value& from, Value& to) {
  for (const auto& [code, message] : from.warnings) {
    to.warn(code.c_str(), message);
  }
}

}  // namespace

void follow_operation(const Graph& graph, const std::string& function,
                      std::span<const Value> arguments, Value& result) {
  result.wording = {};
  for (const Value& argument : arguments) {
    inherit_warnings(argument, result);
  }
  const auto op = find_function(function);
  const Signature signature = op ? signature_of(*op) : Signature::none;
  if (function == "*" || function == "/") {
    follow_product(function == "/", arguments[0], arguments[1], result);
  } else if ((function == "+" || function == "-") && arguments.size() == 2) {
    follow_sum(graph, function == "+" ? 1 : -1, arguments, result);
  } else if (op && arguments.size() > 1) {
    follow_alike(graph, arguments, result);
  } else if (function == "-" || function == "^" || signature == Signature::keeps_unit ||
             signature == Signature::takes_root_of_unit) {
    result.wording = wording_of(arguments[0]);
    result.wording.apparent_weight *= function == "-" ? -1 : 0;
    if (function == "^") {
      follow_function(graph, function, arguments.subspan(1), result);
    }
  } else {
    follow_function(graph, function, arguments, result);
  }
  const auto is_number = [](const Value& argument) { return argument.wording.is_number; };
  if (const auto number = graph.constant_value(result.node);
      number && function != "*" && function != "/" && std::ranges::all_of(arguments, is_number)) {
    result.wording = {.numbers = {std::abs(*number)}, .is_number = true};
  } else if (!number) {
    result.wording.is_number = false;
  }
}

void follow_showing(const Value& value, const Unit* unit, Value& shown) {
  inherit_warnings(value, shown);
  Unit target = unit != nullptr ? *unit : coherent(value.unit);
  if (unit == nullptr) {
    doubt(shown, doubt_of_dimension(value.unit));
    target.angle = target.name.starts_with("rad") ? 1 : 0;
  }
  check_conversion(value, target, shown);
  check_turns(value, target, shown);

  const bool is_on_same_scale =
      target.offset == value.unit.offset && target.scale == value.unit.scale;
  const bool looks_like_point = is_about(value.wording.apparent_weight, 1);
  if (looks_like_point && target.kind != Kind::difference && !is_on_same_scale) {
    doubt(shown, fmt::format("a difference of two temperatures in {0} was shown in {1} as a "
                             "difference, without an offset; for a temperature less its error, "
                             "declare the error in delta_degC or delta_degF, and for a difference, "
                             "show it in delta_K or delta_degF",
                             describe(value.unit), describe(target)));
  }
  // A plain number may yet be shown in % or in degrees, by another result.
  const bool stays_plain = is_dimensionless(target) && target.scale == 1 && value.unit.scale == 1;
  shown.wording = {.numbers = stays_plain ? value.wording.numbers : std::vector<double>()};
  if (target.offset != 0 && value.unit.kind == Kind::difference_of_points) {
    shown.wording.apparent_weight = 1;
  }
}

}  // namespace leafwise
