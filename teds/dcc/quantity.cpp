#include "teds/dcc/quantity.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/gum/distribution.hpp"
#include "framework/units/unit.hpp"
#include "leafwise/result.hpp"
#include "teds/dcc/unit.hpp"

namespace leafwise::teds::dcc {
namespace {

using Words = std::vector<std::string>;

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

/// Blanks part a list, so "3 000" would be two values.
void refuse_digit_groups(const Words& words) {
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string group = words[i].substr(0, words[i].find('.'));
    const bool is_padded_alike = words[i - 1].substr(0, words[i - 1].find('.')).size() == 3;
    if (group.size() == 3 && group.front() == '0' && !is_padded_alike &&
        std::ranges::all_of(group, text::is_digit)) {
      refuse("\"{} {}\" could be one number or two; ask the laboratory for numbers without blanks",
             words[i - 1], words[i]);
    }
  }
}

/// Adds values to the column, in its unit. `list` may give the unit and the uncertainty for all.
void append(const Element& real, const Element& list, Column& column) {
  const Element* values = part(real, "value");
  const Words words = values != nullptr ? text::words(values->text) : Words();
  refuse_digit_groups(words);
  Words names = companions(real, "unit", words.size());
  names = names.empty() ? companions(list, "listUnit", words.size()) : names;
  if (words.empty() || names.empty()) {
    refuse("it has no {}; ask the laboratory for a whole certificate",
           words.empty() ? "values" : "unit");
  }
  column.odd_unit = is_d_si(names.front()) ? column.odd_unit : names.front();
  const Element* form =
      find_uncertainty(real) != nullptr ? find_uncertainty(real) : find_uncertainty(list);
  const std::vector<Size> sizes =
      form != nullptr ? read_sizes(*form, words.size()) : std::vector<Size>();
  for (std::size_t i = 0; i < words.size(); ++i) {
    column.add(number(words[i]), translate_unit(names[i]),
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

/// The schema makes it a number like any other, so only an uncertainty inside it can bring a k.
std::vector<Size> relative_sizes(const Column& shares, std::size_t count) {
  const Unit unit = parse_unit(shares.unit);
  if (!is_dimensionless(unit) || (shares.values.size() != 1 && shares.values.size() != count) ||
      !std::ranges::all_of(shares.values, [](double share) { return share >= 0; })) {
    refuse("it is not one ratio for all values, or one for each; ask the laboratory what is meant");
  }
  std::vector<Size> sizes;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t at = i % shares.values.size();
    Size size = Size::standard(shares.values[at]);
    if (!shares.sizes.empty()) {
      const Size& inner = shares.sizes[at];
      const double k = inner.bound_factor();
      size = Size::expanded(std::max(shares.values[at], k * inner.u()), k, inner.distribution(),
                            inner.dof());
    }
    sizes.push_back(size.times(unit.scale));
  }
  return sizes;
}

/// An absolute uncertainty comes first, as its coverage is certain.
void add_relative_sizes(const Element& relative, Column& column) {
  if (!column.sizes.empty()) {
    return;
  }
  try {
    if (relative.children.empty()) {
      refuse("it is empty; ask the laboratory for a whole certificate");
    }
    const Element& real = relative.children.front();
    Column shares;
    append(real, real, shares);
    column.sizes = relative_sizes(shares, column.values.size());
    const Element* form = find_uncertainty(real);
    const bool has_k = form != nullptr && part(*form, "coverageFactor") != nullptr;
    if (!has_k && form != nullptr) {
      refuse("it has an uncertainty of its own; ask the laboratory what is meant");
    }
    column.sizing = has_k ? Sizing::relative : Sizing::relative_without_k;
  } catch (const Refusal& refusal) {
    column.sizes.clear();
    column.size_fault =
        fmt::format("the relativeUncertainty on line {}: {}", relative.place.line, refusal.what());
  }
}

}  // namespace

std::optional<Column> read_numbers(const Element& quantity, Role role) {
  for (const Element& child : quantity.children) {
    auto column = text::equal_ignoring_case(child.name, "hybrid") ? read_hybrid(child, role)
                                                                  : read_real(child, role);
    if (column) {
      if (const Element* relative = quantity.child("relativeUncertainty")) {
        add_relative_sizes(*relative, *column);
      }
      return column;
    }
  }
  return std::nullopt;
}

}  // namespace leafwise::teds::dcc
