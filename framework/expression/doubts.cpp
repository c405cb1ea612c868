#include "framework/expression/doubts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <numeric>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise {
namespace {

/// A long product is no conversion, and must not take long.
constexpr std::size_t most_factors = 16;
constexpr Dimension volume{3};
constexpr Dimension speed{1, 0, -1};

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
    wording.has_percentage =
        value.unit.name.starts_with('%') || value.unit.name.starts_with("pp") ||
        (is_dimensionless(value.unit) && value.unit.angle == 0 && value.unit.scale < 0.011);
    wording.has_per_minute = is_per_minute(value.unit);
  }
  return wording;
}

/// The factors that a formula for bare numbers would need. Empty if no unit changes.
std::vector<double> conversion_factors(const Value& value, const SettledUnits& units) {
  const Wording& wording = value.wording;
  const double factor = units.from.scale / units.to.scale;
  // From % × hPa to Pa, or from N / mm² to MPa, units change though their factors cancel.
  const bool has_other_unit =
      wording.scales.size() > 1 && std::ranges::any_of(wording.scales, [&](double scale) {
        return !is_about(scale, 1) && !is_about(scale, units.to.scale);
      });
  if (is_about(factor, 1) && !has_other_unit &&
      (!wording.has_percentage || is_dimensionless(units.to))) {
    return {};
  }
  std::vector<double> factors{factor, 1 / units.to.scale};
  for (const double scale : wording.scales) {
    factors.insert(factors.end(), {scale, factor / scale});
    // A diameter in mm is halved on its way to m.
    factors.push_back(value.unit.has_pi ? scale / 2 : scale);
  }
  // So is the 4 of a circle's area merged with a factor. Alone, it is just that 4.
  if (value.unit.has_pi && !is_about(factor, 1)) {
    factors.push_back(4 * factor);
  }
  if (wording.has_per_minute) {
    factors.insert(factors.end(), {std::numbers::pi / 30, 30 / std::numbers::pi});
  }
  if (units.to.turns == 1 && units.from.angle == 0) {
    factors.push_back(2 * std::numbers::pi / units.to.scale);
  }
  if (units.to.name == "%") {
    factors.push_back(2 * factor);
  }
  // A tenth is more often meant than not.
  std::erase_if(factors,
                [](double x) { return is_about(x, 1) || is_about(x, 10) || is_about(x, 0.1); });
  return factors;
}

void check_converted_twice(const Value& value, const SettledUnits& units, Value& result) {
  // The warning pi_twice is for pi beside degrees.
  if (value.wording.is_number || (value.unit.has_pi && value.unit.turns != 0)) {
    return;
  }
  std::vector<double> numbers = value.wording.numbers;
  numbers.push_back(std::accumulate(numbers.begin(), numbers.end(), 1.0, std::multiplies()));
  if (const auto twice =
          std::ranges::find_first_of(numbers, conversion_factors(value, units), is_about);
      twice != numbers.end()) {
    doubt(
        result,
        fmt::format(
            "a factor of {} looks like a change of unit, but was applied on top of that, as "
            "units convert by themselves; leave it out, or if it is meant, give the "
            "number the unit 1, as in 1000[1]",
            *twice < 1 ? fmt::format("{} or 1/{}", text::show(*twice, 6), text::show(1 / *twice, 6))
                       : text::show(*twice, 6)));
  }
}

/// A radius turns radians into a length, and so into a speed, a force or a power. A time, a count
/// or a volume goes by whole turns.
void check_turns(const Value& value, const Unit& target, Value& result) {
  const Unit& unit = value.unit;
  const double length = std::abs(unit.dimension[0]);
  const bool has_radius = (length != 0 && length != 3) || unit.dimension[3] != 0;
  // A feed in mm/min comes from a pitch, and the power of a stirrer from n³.
  const bool goes_by_turns =
      value.wording.has_volume || !has_radius || std::abs(unit.revolutions) == 3 ||
      (target.dimension == speed && target.name.ends_with("min")) ||
      std::ranges::any_of(value.wording.numbers, [](double x) {
        return is_about(x, std::numbers::pi) || is_about(x, 2 * std::numbers::pi);
      });
  if (value.wording.has_per_minute && !unit.has_pi && !value.wording.has_volume &&
      (target.angle != 0 || (unit.dimension[1] == 1 && length == 2))) {
    doubt(result, per_minute_doubt);
  }
  if (unit.revolutions != 0 && std::abs(unit.revolutions) != 2 && target.angle == 0 &&
      !unit.has_pi && goes_by_turns) {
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
    doubt(result, fmt::format("the bare {0} was read as {0}[{1}]; write that, or else {0}[{2}]",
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
  wording.has_percentage = wording.has_percentage || second.has_percentage;
  wording.has_per_minute = wording.has_per_minute || second.has_per_minute;
  wording.is_logarithm = wording.is_error_term = wording.is_few_degrees = false;
  wording.is_corrected_temperature = false;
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

/// For a number that is added to a temperature on a scale.
void check_offset_twice(const Graph& graph, const Value& shift, Value& result) {
  const double kelvins = std::abs(graph.constant_value(shift.node).value_or(0)) * shift.unit.scale;
  if (shift.unit.kind == Kind::difference &&
      (is_about(kelvins, 273.15) || is_about(kelvins, 459.67 / 1.8))) {
    doubt(result,
          "the offset between two scales was applied on top of their conversion; leave it out, and "
          "write kelvin(T) or celsius(x), or else add the number in two parts");
  }
}

void follow_sum(const Graph& graph, double sign, std::span<const Value> terms, Value& result) {
  follow_alike(graph, terms, result);
  result.wording.is_corrected_temperature = result.unit.kind == Kind::difference_of_points &&
                                            terms[1].wording.is_few_degrees &&
                                            !terms[0].wording.is_few_degrees;
  if (result.unit.kind == Kind::point) {
    check_offset_twice(graph, terms[terms[0].unit.kind == Kind::point ? 1 : 0], result);
  } else {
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

void check_commas(std::string_view expression, Value& result) {
  const auto ends_in_name = [](std::string_view start) {
    const std::size_t before = start.find_last_not_of("0123456789");
    return before != std::string_view::npos &&
           (text::is_letter(start[before]) || start[before] == '.');
  };
  // Whoever puts no space after any comma means the same by all.
  const bool has_spaces = expression.find(", ") != std::string_view::npos;
  for (std::size_t i = 1; has_spaces && i + 1 < expression.size(); ++i) {
    if (expression[i] == ',' && text::is_digit(expression[i - 1]) &&
        text::is_digit(expression[i + 1]) && !ends_in_name(expression.substr(0, i))) {
      doubt(result,
            "a comma between digits was read as the end of an argument; put a space after it, or "
            "write decimals with a point");
    }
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
  const bool looks_like_point = is_about(value.wording.apparent_weight, 1) ||
                                (value.wording.is_corrected_temperature && target.offset != 0);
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
  if (unit == nullptr && (value.unit.scale != 1 || value.unit.offset != 0)) {
    shown.wording.left_unit = value.unit.name;
  }
  if (target.offset != 0 && value.unit.kind == Kind::difference_of_points) {
    shown.wording.apparent_weight = 1;
  }
}

}  // namespace leafwise
