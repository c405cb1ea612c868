#include "framework/units/unit.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include "common/lists.hpp"
#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise {
namespace {

constexpr Dimension temperature{0, 0, 0, 0, 1};
constexpr Dimension rate{0, 0, -1};

struct Named {
  const char* name;
  Dimension dimension;
};

constexpr std::array derived_units{
    Named{"N", {1, 1, -2}},      Named{"Pa", {-1, 1, -2}},     Named{"J", {2, 1, -2}},
    Named{"W", {2, 1, -3}},      Named{"C", {0, 0, 1, 1}},     Named{"V", {2, 1, -3, -1}},
    Named{"F", {-2, -1, 4, 2}},  Named{"ohm", {2, 1, -3, -2}}, Named{"S", {-2, -1, 3, 2}},
    Named{"Wb", {2, 1, -2, -1}}, Named{"T", {0, 1, -2, -1}},   Named{"H", {2, 1, -2, -2}}};

bool is_same_power(double a, double b) {
  return std::abs(a - b) < 1e-9;
}

bool equal(const Dimension& a, const Dimension& b) {
  return std::ranges::equal(a, b, is_same_power);
}

std::string in_base_units(const Dimension& dimension) {
  constexpr std::array symbols{"m", "kg", "s", "A", "K", "mol", "cd"};
  std::vector<std::string> above;
  std::vector<std::string> below;
  for (const std::size_t i : {1U, 0U, 2U, 3U, 4U, 5U, 6U}) {
    const double power = std::abs(dimension.at(i));
    if (!is_same_power(power, 0)) {
      (dimension.at(i) > 0 ? above : below)
          .push_back(is_same_power(power, 1)
                         ? symbols.at(i)
                         : fmt::format("{}^{}", symbols.at(i), text::show(power, 4)));
    }
  }
  if (below.empty()) {
    return text::join(above, " ");
  }
  return fmt::format("{}/{}", above.empty() ? "1" : text::join(above, " "),
                     below.size() > 1 ? "(" + text::join(below, " ") + ")" : below.front());
}

std::string coherent_name(const Unit& unit) {
  const bool is_angle = is_same_power(unit.angle, 1) && !unit.has_pi;
  if (is_dimensionless(unit)) {
    return is_angle ? "rad" : "";
  }
  if (equal(unit.dimension, rate) &&
      (is_angle || (is_same_power(unit.cycles, 1) && !unit.has_pi))) {
    return is_angle ? "rad/s" : "Hz";
  }
  const auto* named = std::ranges::find_if(
      derived_units, [&](const Named& known) { return equal(known.dimension, unit.dimension); });
  return named != derived_units.end() ? named->name : in_base_units(unit.dimension);
}

/// Whether a / b is a power of `ratio`.
bool differ_by(const Unit& a, const Unit& b, const Dimension& ratio) {
  const Unit quotient = a * pow(b, -1);
  return same_dimension(quotient, pow({.dimension = ratio}, quotient.dimension[2] / ratio[2]));
}

/// Whether a factor of 2π hangs on what the user meant.
bool confuses_cycles_and_angles(const Unit& from, const Unit& to) {
  if (from.has_pi || to.has_pi) {
    return false;
  }
  const double angle = from.angle - to.angle;
  const double cycles = from.cycles - to.cycles;
  // 1/s and rad/s may be the same thing, but 1/min and rpm differ by 2π.
  const bool counts_turns = (angle > 0 ? from : to).scale != 1;
  return angle * cycles < 0 || from.angle * from.cycles < 0 ||
         (angle != 0 && counts_turns && equal(from.dimension, rate));
}

Unit product_of_readings(const Unit& a, const Unit& b) {
  Unit product{.scale = a.scale * b.scale,
               .angle = a.angle + b.angle,
               .cycles = a.cycles + b.cycles,
               .has_pi = a.has_pi || b.has_pi,
               .turns = a.turns + b.turns,
               .revolutions = a.revolutions + b.revolutions,
               .meanings = a.meanings};
  std::ranges::transform(a.dimension, b.dimension, product.dimension.begin(), std::plus());
  std::ranges::copy_if(b.meanings, std::back_inserter(product.meanings), [&](const Meaning& one) {
    return std::ranges::count(a.meanings, one.written, &Meaning::written) == 0;
  });
  return product;
}

bool is_same_meaning(const Meaning& a, const Meaning& b) {
  return a.spelling == b.spelling && a.rank == b.rank;
}

/// The meaning in `a` of a piece that `b` reads otherwise, if there is one.
const Meaning* first_difference(const Unit& a, const Unit& b) {
  for (const Meaning& meaning : a.meanings) {
    const auto other = std::ranges::find(b.meanings, meaning.written, &Meaning::written);
    if (other != b.meanings.end() && !is_same_meaning(meaning, *other)) {
      return &meaning;
    }
  }
  return nullptr;
}

/// The least likely of its meanings. One that is not known is as likely as a rival.
const Meaning& least_likely(const Unit& reading) {
  static const Meaning none;
  const auto least = std::ranges::max_element(reading.meanings, {}, &Meaning::rank);
  return least == reading.meanings.end() || least->rank == Meaning::Rank::unknown ? none : *least;
}

using ReadingPair = std::pair<const Unit*, const Unit*>;

/// Those in which one piece has one meaning, the usual first.
std::vector<ReadingPair> pairs_of_readings(const Unit& a, const Unit& b) {
  constexpr std::size_t most_pairs = 256;
  const auto reading = [](const Unit& unit, std::size_t i) {
    return i == 0 ? &unit : &unit.others[i - 1];
  };
  std::vector<ReadingPair> pairs;
  for (std::size_t i = 0; i <= a.others.size(); ++i) {
    for (std::size_t j = 0; j <= b.others.size() && pairs.size() < most_pairs; ++j) {
      if (first_difference(*reading(a, i), *reading(b, j)) == nullptr) {
        pairs.emplace_back(reading(a, i), reading(b, j));
      }
    }
  }
  // Earlier conversions may have settled one piece in two ways.
  return pairs.empty() ? std::vector<ReadingPair>{{&a, &b}} : pairs;
}

/// One side of the pairs, each reading once.
Unit side_of(const std::vector<ReadingPair>& pairs, const Unit* ReadingPair::*side) {
  std::vector<Unit> readings;
  std::set<const Unit*> taken;
  for (const ReadingPair& pair : pairs) {
    if (taken.insert(pair.*side).second) {
      readings.push_back(*(pair.*side));
    }
  }
  return one_of(std::move(readings));
}

}  // namespace

Unit one_of(std::vector<Unit> readings) {
  for (Unit& reading : readings) {
    reading.others.clear();
  }
  Unit unit = std::move(readings.front());
  readings.erase(readings.begin());
  unit.others = std::move(readings);
  return unit;
}

Unit as_difference(Unit unit) {
  unit.offset = 0;
  unit.kind = Kind::difference;
  return unit;
}

bool is_per_minute(const Unit& unit) {
  return equal(unit.dimension, rate) && unit.angle == 0 && unit.cycles == 0 && !unit.has_pi &&
         is_same_power(60 * unit.scale, 1) && !unit.name.empty();
}

SettledUnits settle(const Unit& from, const Unit& to) {
  if ((is_per_minute(from) && to.angle != 0) || (is_per_minute(to) && from.angle != 0)) {
    return {from, to, per_minute_doubt};
  }
  if (from.meanings.empty() && to.meanings.empty() && from.others.empty() && to.others.empty()) {
    return {from, to};
  }
  std::vector<ReadingPair> pairs = pairs_of_readings(from, to);
  std::erase_if(pairs, [](const ReadingPair& pair) {
    return !equal(pair.first->dimension, pair.second->dimension) ||
           confuses_cycles_and_angles(*pair.first, *pair.second);
  });
  if (pairs.empty()) {
    return {from, to};
  }
  const auto both = [](const ReadingPair& pair) {
    return product_of_readings(*pair.first, *pair.second);
  };
  const auto rank = [&](const ReadingPair& pair) { return least_likely(both(pair)).rank; };
  std::ranges::stable_sort(pairs, {}, rank);

  SettledUnits settled{side_of(pairs, &ReadingPair::first), side_of(pairs, &ReadingPair::second)};
  const Unit chosen = both(pairs.front());
  if (rank(pairs.front()) == Meaning::Rank::literal) {
    settled.doubt = least_likely(chosen).doubt;
  }
  const double factor = settled.from.scale / settled.to.scale;
  for (const ReadingPair& pair : pairs) {
    const Meaning* doubted = first_difference(chosen, both(pair));
    if (settled.doubt.empty() && doubted != nullptr && rank(pair) == rank(pairs.front()) &&
        !is_same_power(pair.first->scale / pair.second->scale / factor, 1)) {
      settled.doubt = doubted->doubt;
    }
  }
  return settled;
}

std::string doubt_of_dimension(const Unit& unit) {
  for (const Unit& other : unit.others) {
    const Meaning* doubted = first_difference(unit, other);
    if (doubted != nullptr && least_likely(other).rank == Meaning::Rank::rival &&
        !equal(unit.dimension, other.dimension)) {
      return doubted->doubt;
    }
  }
  return "";
}

Unit operator*(const Unit& a, const Unit& b) {
  if (a.others.empty() && b.others.empty()) {
    return product_of_readings(a, b);
  }
  return one_of(transformed(pairs_of_readings(a, b), [](const ReadingPair& pair) {
    return product_of_readings(*pair.first, *pair.second);
  }));
}

Unit pow(const Unit& unit, double exponent) {
  Unit power{
      .scale = std::pow(unit.scale, exponent),
      .angle = unit.angle * exponent,
      .cycles = unit.cycles * exponent,
      .has_pi = unit.has_pi,
      .turns = unit.turns * exponent,
      .revolutions = unit.revolutions * exponent,
      .meanings = unit.meanings,
      .others = transformed(unit.others, [&](const Unit& one) { return pow(one, exponent); })};
  std::ranges::transform(unit.dimension, power.dimension.begin(),
                         [&](double x) { return x * exponent; });
  return power;
}

bool same_dimension(const Unit& a, const Unit& b) {
  return equal(a.dimension, b.dimension) ||
         std::ranges::any_of(pairs_of_readings(a, b), [](const ReadingPair& pair) {
           return equal(pair.first->dimension, pair.second->dimension);
         });
}

bool is_dimensionless(const Unit& unit) {
  return equal(unit.dimension, {});
}

bool is_temperature(const Unit& unit) {
  return equal(unit.dimension, temperature);
}

Unit coherent(const Unit& unit) {
  Unit si = unit;
  si.name = coherent_name(unit);
  si.scale = 1;
  si.offset = 0;
  si.turns = 0;
  si.revolutions = 0;
  si.may_be_difference = false;
  si.meanings.clear();
  si.others.clear();
  si.kind = is_temperature(unit) ? Kind::either : Kind::difference;
  return si;
}

std::string describe(const Unit& unit) {
  const std::string name = unit.name.empty() ? coherent_name(unit) : unit.name;
  return name.empty() ? "a plain number" : name;
}

const char* remedy_for(const Unit& a, const Unit& b) {
  if (differ_by(a, b, {-1, 1, 2})) {
    return "check the units (g is a gram, and standard gravity is gn)";
  }
  return differ_by(a, b, {0, 0, 1, 1, -1}) || differ_by(a, b, {-2, -1, 4, 2, -1})
             ? "C is a coulomb and F a farad, so write degC or degF"
             : "check the units";
}

double scale_between(const Unit& given, const Unit& wanted) {
  const auto [from, to, doubt] = settle(given, wanted);
  if (!same_dimension(from, to)) {
    refuse("{} and {} have different dimensions; {}", describe(from), describe(to),
           remedy_for(from, to));
  }
  if (confuses_cycles_and_angles(from, to) || !equal(from.dimension, to.dimension)) {
    refuse(
        "{}cycles (Hz) meet an angle per time, and a turn is 2π radians; say what is meant in an "
        "expression: n / 1[turn] is a frequency, f * 1[turn] a rotation",
        is_dimensionless(from) ? ""
                               : fmt::format("between {} and {}, ", describe(from), describe(to)));
  }
  return from.scale / to.scale;
}

Affine conversion(const Unit& from, const Unit& to, double points) {
  return {scale_between(from, to), points * (from.offset - to.offset) / to.scale};
}

Affine reading_conversion(const Unit& from, const Unit& to) {
  const auto is_difference = [](const Unit& unit) {
    return unit.kind == Kind::difference || unit.kind == Kind::difference_of_points;
  };
  const bool is_point = from.kind == Kind::point || to.kind == Kind::point;
  const bool has_difference = is_difference(from) || is_difference(to);
  if (has_difference && (from.may_be_difference || to.may_be_difference)) {
    return conversion(from, to, 0);
  }
  if (is_point && same_dimension(from, to) && has_difference) {
    refuse(
        "a temperature {} in {} cannot become a {} in {}; declare both as points (degC, degF) "
        "or both as differences (delta_degC, delta_K)",
        is_difference(from) ? "difference" : "point", describe(from),
        is_difference(to) ? "difference" : "point", describe(to));
  }
  return conversion(from, to, is_point ? 1 : 0);
}

std::chrono::microseconds parse_duration(const std::string& text) {
  const std::string written = text::plain(text::trim(text));
  const std::size_t digits = text::number_length(written, ".,");
  const std::string unit(text::trim(written.substr(digits)));
  // UDUNITS has "M" and "m" for other things than months and minutes, and so they are refused.
  if (digits == 0 || unit.empty() || text::is_digit(unit.front()) || !is_unit(unit) ||
      !same_dimension(parse_unit(unit), parse_unit("s"))) {
    refuse("{} is no length of time; write it as 500 ms, 1 s, 5 min, 12 h or 90 days",
           text::quote(text));
  }
  constexpr double longest = 1e11;
  const double seconds = text::number(written.substr(0, digits)) * parse_unit(unit).scale;
  return std::chrono::round<std::chrono::microseconds>(
      std::chrono::duration<double>(std::min(seconds, longest)));
}

std::string with_degrees(const std::string& unit) {
  return unit == "C" || unit == "F" ? "deg" + unit : unit;
}

namespace {

Unit instrument_unit(std::string_view from, const Unit& to) {
  const std::string name = text::plain(from);
  const std::string spelt = is_temperature(to) ? with_degrees(name) : name;
  const bool is_gravity = name == "g" && same_dimension(to, parse_unit("m/s^2"));
  return parse_unit(is_gravity ? "gn" : spelt);
}

}  // namespace

std::string instrument_doubt(std::string_view from, const Unit& to) {
  return settle(instrument_unit(from, to), to).doubt;
}

Affine instrument_conversion(std::string_view from, const Unit& to) {
  const Unit unit = instrument_unit(from, to);
  return to.kind == Kind::difference ? conversion(unit, to, 0) : reading_conversion(unit, to);
}

}  // namespace leafwise
