#include "teds/dcc/quantity.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/gum/distribution.hpp"
#include "framework/units/unit.hpp"
#include "leafwise/result.hpp"

namespace leafwise::teds::dcc {
namespace {

using Words = std::vector<std::string>;
using Symbols = std::map<std::string, std::string>;

const Symbols prefixes{{"atto", "a"},  {"femto", "f"}, {"pico", "p"},  {"nano", "n"},
                       {"micro", "u"}, {"milli", "m"}, {"centi", "c"}, {"deci", "d"},
                       {"deca", "da"}, {"hecto", "h"}, {"kilo", "k"},  {"mega", "M"},
                       {"giga", "G"},  {"tera", "T"},  {"peta", "P"}};

const Symbols units{{"metre", "m"},
                    {"meter", "m"},
                    {"kilogram", "kg"},
                    {"gram", "g"},
                    {"second", "s"},
                    {"ampere", "A"},
                    {"kelvin", "K"},
                    {"mole", "mol"},
                    {"candela", "cd"},
                    {"radian", "rad"},
                    {"steradian", "sr"},
                    {"hertz", "Hz"},
                    {"newton", "N"},
                    {"pascal", "Pa"},
                    {"joule", "J"},
                    {"watt", "W"},
                    {"coulomb", "C"},
                    {"volt", "V"},
                    {"farad", "F"},
                    {"ohm", "ohm"},
                    {"siemens", "S"},
                    {"weber", "Wb"},
                    {"tesla", "T"},
                    {"henry", "H"},
                    {"degreecelsius", "degC"},
                    {"lumen", "lm"},
                    {"lux", "lx"},
                    {"becquerel", "Bq"},
                    {"gray", "Gy"},
                    {"sievert", "Sv"},
                    {"katal", "kat"},
                    {"one", ""},
                    {"percent", "%"},
                    {"ppm", "ppm"},
                    {"minute", "min"},
                    {"hour", "h"},
                    {"day", "day"},
                    {"degree", "degree"},
                    {"arcminute", "arcminute"},
                    {"arcsecond", "arcsecond"},
                    {"litre", "L"},
                    {"tonne", "t"},
                    {"bar", "bar"},
                    {"electronvolt", "eV"}};

/// In a list of numbers, every name ends in XMLList.
const Element* part(const Element& parent, const std::string& name) {
  const Element* single = parent.child(name);
  return single != nullptr ? single : parent.child(name + "XMLList");
}

/// One for all values, or one for each.
Words companions(const Element& parent, const std::string& name, std::size_t count) {
  const Element* element = part(parent, name);
  if (element == nullptr) {
    return {};
  }
  // A single value's distribution is free text, with spaces.
  Words words = parent.child(name) != nullptr ? Words{std::string(text::trim(element->text))}
                                              : text::words(element->text);
  if (words.size() != 1 && words.size() != count) {
    refuse("{} has {} entries for {} values; give one for all, or one for each", element->name,
           words.size(), count);
  }
  words.resize(count, std::string(words.front()));
  return words;
}

double number(const std::string& word) {
  return word == "NaN" ? no_value : text::number(word);
}

/// A k well above the normal one for its probability is Student's, and tells the degrees of
/// freedom.
double implied_dof(double k, double probability) {
  if (probability <= 0 || probability >= 1 ||
      k < 1.03 * coverage_factor(probability, Distribution::normal, infinite_dof) || k == 2 ||
      k == 3) {
    return infinite_dof;
  }
  double low = 1;
  double high = 1000;
  while (high - low > 0.01) {
    const double middle = (low + high) / 2;
    (coverage_factor(probability, Distribution::normal, middle) > k ? low : high) = middle;
  }
  return std::max(1.0, std::round(10 * low) / 10);
}

Distribution distribution_of(const std::string& written) {
  const std::string word = text::lower(written);
  if (word.starts_with("rect") || word.starts_with("rech") || word.starts_with("uniform")) {
    return Distribution::rectangular;
  }
  return word.starts_with("triang") ? Distribution::triangular : Distribution::normal;
}

const Element* find_uncertainty(const Element& real) {
  const Element* holder = &real;
  // The second spelling is that of one schema.
  for (const char* wrapper :
       {"measurementUncertaintyUnivariate", "measurementUncertaintyUnivaraite", "listUnivariateUnc",
        "listMeasurementUncertaintyUnivariate"}) {
    holder = part(real, wrapper) != nullptr ? part(real, wrapper) : holder;
  }
  for (const char* form :
       {"expandedUnc", "expandedMU", "standardMU", "coverageInterval", "coverageIntervalMU"}) {
    if (const Element* found = part(*holder, form)) {
      return found;
    }
  }
  return nullptr;
}

std::vector<Size> read_sizes(const Element& form, std::size_t count) {
  const auto either = [&](const char* older, const char* newer) {
    return companions(form, part(form, older) != nullptr ? older : newer, count);
  };
  const Words standard = either("standardUnc", "valueStandardMU");
  const Words expanded = either("uncertainty", "valueExpandedMU");
  const Words factors = companions(form, "coverageFactor", count);
  const Words probabilities = companions(form, "coverageProbability", count);
  const Words shapes = companions(form, "distribution", count);
  if (standard.empty() && (expanded.empty() || factors.empty())) {
    refuse(
        "{} lacks its uncertainty or its coverage factor; ask the laboratory for a whole "
        "certificate",
        form.name);
  }
  std::vector<Size> sizes;
  for (std::size_t i = 0; i < count; ++i) {
    const Distribution shape = distribution_of(shapes.empty() ? "" : shapes[i]);
    if (!standard.empty()) {
      sizes.push_back(Size::standard(text::number(standard[i]), shape));
      continue;
    }
    const double k = text::number(factors[i]);
    const bool may_be_student = shape == Distribution::normal && !probabilities.empty();
    sizes.push_back(Size::expanded(
        text::number(expanded[i]), k, shape,
        may_be_student ? implied_dof(k, text::number(probabilities[i])) : infinite_dof));
  }
  return sizes;
}

/// Adds values to the column, in its unit. `list` may give the unit and the uncertainty for all.
void append(const Element& real, const Element& list, Column& column) {
  const Element* values = part(real, "value");
  const Words words = values != nullptr ? text::words(values->text) : Words();
  Words names = companions(real, "unit", words.size());
  names = names.empty() ? companions(list, "listUnit", words.size()) : names;
  if (words.empty() || names.empty()) {
    refuse("it has no {}; ask the laboratory for a whole certificate",
           words.empty() ? "values" : "unit");
  }
  const Element* form =
      find_uncertainty(real) != nullptr ? find_uncertainty(real) : find_uncertainty(list);
  const std::vector<Size> sizes =
      form != nullptr ? read_sizes(*form, words.size()) : std::vector<Size>();
  for (std::size_t i = 0; i < words.size(); ++i) {
    add_value(column, number(words[i]), translate_unit(names[i]),
              sizes.empty() ? std::nullopt : std::optional(sizes[i]));
  }
}

std::optional<Column> read_real(const Element& element, Role role) {
  const std::string name = text::lower(element.name);
  Column column{element.place};
  column.role = role;
  if (name == "real" || name == "reallistxmllist") {
    append(element, element, column);
  } else if (name == "reallist" || name == "list") {
    const auto is_real = [](const Element& child) {
      return text::equal_ignoring_case(child.name, "real");
    };
    Element for_all;
    std::ranges::remove_copy_if(element.children, std::back_inserter(for_all.children), is_real);
    for (const Element& child : element.children) {
      if (is_real(child)) {
        append(child, for_all, column);
      } else if (text::equal_ignoring_case(child.name, "realList") && column.values.empty()) {
        return read_real(child, role);
      }
    }
  }
  return column.values.empty() ? std::nullopt : std::optional(column);
}

/// The same quantity in several units. The one with the uncertainty counts.
std::optional<Column> read_hybrid(const Element& hybrid, Role role) {
  std::optional<Column> best;
  std::string fault;
  for (const Element& child : hybrid.children) {
    try {
      const auto column = read_real(child, role);
      best = column && (!best || (best->sizes.empty() && !column->sizes.empty())) ? column : best;
    } catch (const Refusal& refusal) {
      fault = fault.empty() || find_uncertainty(child) != nullptr ? refusal.what() : fault;
      if (find_uncertainty(child) != nullptr && (!best || best->sizes.empty())) {
        throw;
      }
    }
  }
  if (!best && !fault.empty()) {
    throw Refusal(fault);
  }
  return best;
}

}  // namespace

std::string translate_unit(std::string_view written) {
  Words factors;
  std::string prefix;
  bool divides = false;
  const Words tokens = text::words(text::replace_all(text::lower(written), "\\", " "));
  for (const std::string& token : tokens) {
    if (token.starts_with("tothe{") && token.ends_with('}') && !factors.empty()) {
      const double power = text::number(token.substr(6, token.size() - 7));
      const std::size_t sign = factors.back().find("^-1");
      factors.back() = fmt::format("{}^{}", factors.back().substr(0, sign),
                                   sign == std::string::npos ? power : -power);
    } else if (prefixes.contains(token) && prefix.empty()) {
      prefix = prefixes.at(token);
    } else if (units.contains(token)) {
      factors.push_back(std::exchange(prefix, "") + units.at(token) + (divides ? "^-1" : ""));
    } else if (token == "per") {
      divides = true;
    } else {
      prefix = "?";
      break;
    }
  }
  std::erase(factors, "");
  const std::string name = text::join(factors, " ");
  if (!prefix.empty() || !text::trim(written).starts_with('\\') || !is_unit(name)) {
    refuse("{} is no D-SI unit that is known here; ask the laboratory for SI units",
           text::quote(written));
  }
  // Laboratories spell an ohm out in base units.
  const Unit unit = parse_unit(name);
  return factors.size() > 2 && unit.scale == 1 ? coherent(unit).name : name;
}

void add_value(Column& column, double value, const std::string& unit,
               const std::optional<Size>& size) {
  column.unit = column.values.empty() ? unit : column.unit;
  if (!column.values.empty() && column.sizes.empty() == size.has_value()) {
    refuse(
        "only some of its values have an uncertainty; ask the laboratory for a whole certificate");
  }
  const Affine map =
      conversion(parse_unit(unit), parse_unit(column.unit), column.role == Role::error ? 0 : 1);
  column.values.push_back(map(value));
  if (size) {
    column.sizes.push_back(size->times(map.scale));
  }
}

std::optional<Column> read_numbers(const Element& quantity, Role role) {
  for (const Element& child : quantity.children) {
    auto column = text::equal_ignoring_case(child.name, "hybrid") ? read_hybrid(child, role)
                                                                  : read_real(child, role);
    if (column) {
      return column;
    }
  }
  return std::nullopt;
}

}  // namespace leafwise::teds::dcc
