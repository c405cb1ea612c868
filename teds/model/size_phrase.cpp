#include "teds/model/size_phrase.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <ranges>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::teds {
namespace {

using Of = SizePhrase::Of;
using Part = SizePhrase::Part;

constexpr std::size_t longest_phrase = 1000;

/// Splits at each `separator` outside brackets, in any letter case.
std::vector<std::string_view> split(std::string_view phrase, std::string_view separator) {
  std::vector<std::string_view> pieces;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t i = 0; i < phrase.size(); ++i) {
    depth += static_cast<int>(phrase[i] == '(' || phrase[i] == '[');
    depth -= static_cast<int>(phrase[i] == ')' || phrase[i] == ']');
    if (text::is_digit(phrase[i])) {
      i += text::number_length(phrase.substr(i), ".,") - 1;  // The + in 1e+3 joins nothing.
    } else if (depth == 0 && i >= start &&
               text::equal_ignoring_case(phrase.substr(i, separator.size()), separator)) {
      pieces.push_back(phrase.substr(start, i - start));
      start = i + separator.size();
    }
  }
  pieces.push_back(phrase.substr(start));
  return pieces;
}

/// Without its ± and the brackets around all of it.
std::string_view bare(std::string_view phrase) {
  while (true) {
    phrase = text::trim(phrase);
    if (phrase.starts_with("±")) {
      phrase.remove_prefix(std::string_view("±").size());
    } else if ((phrase.starts_with('(') &&
                split(phrase, ")").front().size() + 1 == phrase.size()) ||
               (phrase.starts_with('[') &&
                split(phrase, "]").front().size() + 1 == phrase.size())) {
      phrase = phrase.substr(1, phrase.size() - 2);
    } else {
      return phrase;
    }
  }
}

struct Fraction {
  double factor;
  /// What it is of, in lower case and without "of".
  std::string of;
  std::string_view sign;
};

std::optional<Fraction> read_fraction(std::string_view suffix) {
  const std::string words = text::lower(text::join(text::words(suffix), " "));
  for (const auto& [sign, factor] :
       {std::pair<std::string_view, double>("%", 1e-2), {"ppm", 1e-6}, {"ppb", 1e-9}}) {
    if (words.starts_with(sign)) {
      std::string_view of = text::trim(std::string_view(words).substr(sign.size()));
      of.remove_prefix(of.starts_with("of ") ? 3 : 0);
      of.remove_prefix(of.starts_with("the ") ? 4 : 0);
      return of == "rh" ? std::nullopt : std::optional(Fraction{factor, std::string(of), sign});
    }
  }
  return std::nullopt;
}

Of read_basis(const Fraction& fraction, const Unit* owner) {
  static const std::map<std::string, Of> bases{{"", Of::reading},
                                               {"reading", Of::reading},
                                               {"rdg", Of::reading},
                                               {"rdg.", Of::reading},
                                               {"value", Of::reading},
                                               {"measured value", Of::reading},
                                               {"range", Of::range},
                                               {"rng", Of::range},
                                               {"fs", Of::full_scale},
                                               {"f.s.", Of::full_scale},
                                               {"full scale", Of::full_scale},
                                               {"full-scale", Of::full_scale},
                                               {"span", Of::span},
                                               {"fso", Of::span}};
  const auto found = bases.find(fraction.of);
  if (found == bases.end()) {
    refuse(
        "nothing can be a fraction of {}; write \"of reading\", \"of range\", \"FS\" or \"of "
        "span\"",
        text::quote(fraction.of));
  }
  if (fraction.of.empty() && owner != nullptr && is_dimensionless(*owner) &&
      (read_fraction(owner->name) || std::abs(owner->scale / fraction.factor - 1) < 1e-9)) {
    refuse(
        "it is ambiguous, since the unit is itself {0}; write \"% of reading\", or a bare number "
        "for a size in {0}",
        owner->name);
  }
  return found->second;
}

/// Whether "ppm" is also a way to state an amount of it.
bool is_concentration(const Unit& unit) {
  const auto has = [&](const char* part) { return unit.name.find(part) != std::string::npos; };
  if (is_dimensionless(unit)) {
    return unit.angle == 0 &&
           std::ranges::any_of(std::array{"g", "mol", "L", "l", "3", "³", "percent"}, has);
  }
  // A density is 1 g/L or more.
  return (same_dimension(unit, parse_unit("g/L")) && unit.scale < 0.5) ||
         same_dimension(unit, parse_unit("mol/L"));
}

/// The length of the degrees or minutes that start an angle such as 2'30", or 0.
std::size_t length_of_sexagesimal_part(std::string_view suffix) {
  for (const std::string_view mark : {"°", "'", "′"}) {
    const std::string_view rest =
        text::trim(suffix.substr(suffix.starts_with(mark) ? mark.size() : 0));
    if (suffix.starts_with(mark) && text::number_length(rest, ".,") > 0 &&
        !text::is_digit(rest.back())) {
      return mark.size();
    }
  }
  return 0;
}

Part read_part(std::string_view term, bool in_sum, const Unit* owner, std::string& doubt) {
  const std::size_t length = text::number_length(term, ".,");
  if (term.starts_with('-')) {
    refuse("a size cannot be negative; give its magnitude");
  }
  if (length == 0) {
    refuse("{} does not start with a number; write terms such as 2 mV or 0.1% of reading",
           text::quote(term));
  }
  const double number = text::number(term.substr(0, length));
  const std::string_view suffix = text::trim(term.substr(length));
  if (suffix.empty() && in_sum) {
    refuse(
        "the bare {0} in a sum could be counts, percent or a unit; write \"{0} digits\", "
        "\"{0}% of range\" or its unit",
        term);
  }
  if (const auto fraction = read_fraction(suffix)) {
    return {number * fraction->factor, read_basis(*fraction, owner),
            fraction->of.empty() ? fraction->sign : ""};
  }
  if (const std::size_t mark = owner != nullptr ? length_of_sexagesimal_part(suffix) : 0;
      mark > 0) {
    const Part rest = read_part(text::trim(suffix.substr(mark)), true, owner, doubt);
    if (rest.of == Of::unit) {
      return {(number * scale_between(parse_unit(suffix.substr(0, mark)), *owner)) + rest.factor,
              Of::unit};
    }
  }
  constexpr std::array steps{"digit", "digits", "dgt", "dgts", "count", "counts", "lsb", "lsbs"};
  const bool may_be_days = owner != nullptr && same_dimension(*owner, parse_unit("s"));
  if (std::ranges::count(steps, text::lower(suffix)) > 0 ||
      (text::lower(suffix) == "d" && !may_be_days)) {
    return {number, Of::step};
  }
  const Unit unit = parse_unit(suffix);
  const SettledUnits units = settle(unit, owner != nullptr ? *owner : Unit());
  if (doubt.empty() && !suffix.empty()) {
    doubt = units.doubt;
  }
  if (owner == nullptr) {
    return {number * units.from.scale, is_dimensionless(units.from) ? Of::reading : Of::unit};
  }
  if (doubt.empty() && unit.turns != 0 && owner->angle == 0) {
    doubt = fmt::format(
        "{} was turned into radians, as the value has no unit of angle; give the value its unit, "
        "or "
        "write the size as a bare number",
        text::quote(term));
  }
  return {suffix.empty() ? number : number * scale_between(unit, *owner), Of::unit};
}

std::pair<double, double> limits_of(const Basis& basis, std::string_view term) {
  if (!basis.low || !basis.high) {
    refuse("{} has nothing to refer to; {}", term, basis.without_limits);
  }
  return {*basis.low, *basis.high};
}

double magnitude_of(Of of, const Basis& basis) {
  switch (of) {
    case Of::full_scale:
      if (!basis.range && basis.low && basis.high && *basis.low < 0) {
        refuse(
            "with a negative low, FS could mean the range or the span; write \"of range\" or "
            "\"of span\"");
      }
      return range_of(basis, "\"FS\"");
    case Of::range:
      return range_of(basis, "\"of range\"");
    case Of::span: {
      const auto [low, high] = limits_of(basis, "\"of span\"");
      return high - low;
    }
    case Of::step:
      if (!basis.step) {
        refuse("digits are multiples of a step; put one <Resolution step=\"…\"/> beside the term");
      }
      return *basis.step;
    default:
      return 1;
  }
}

}  // namespace

double greatest(const std::vector<Amount>& amounts, double x) {
  double size = 0;
  for (const Amount& amount : amounts) {
    size = std::max(size, amount.absolute + (amount.of_reading * std::abs(x)));
  }
  return size;
}

double range_of(const Basis& basis, std::string_view term) {
  if (basis.range) {
    return *basis.range;
  }
  const auto [low, high] = limits_of(basis, term);
  return std::max(std::abs(low), std::abs(high));
}

SizePhrase::SizePhrase(std::string_view text, const Unit* owner) : text_(text) {
  if (text.size() > longest_phrase) {
    refuse("it is beyond the limit of {} bytes for a size; write each part as a term of its own",
           longest_phrase);
  }
  const std::string phrase = text::replace_all(text::join(text::words(text), " "), "+/-", "±");
  for (const std::string_view alternative : split(bare(phrase), " or ")) {
    const auto terms = split(bare(alternative), "+");
    Sum& sum = alternatives_.emplace_back();
    for (const std::string_view term : terms) {
      sum.push_back(read_part(bare(term), terms.size() > 1, owner, doubt_));
      if (owner == nullptr && sum.back().of != Of::reading) {
        refuse(
            "a gain is a ratio, which {} is not; write it in % or ppm, and put the rest into an "
            "Offset or a Total",
            text::quote(text::trim(term)));
      }
    }
    if (owner != nullptr) {
      read_bare_fractions(sum, *owner);
    }
  }
}

void SizePhrase::read_bare_fractions(Sum& sum, const Unit& owner) {
  const auto of_reading = std::ranges::count(sum, Of::reading, &Part::of);
  for (Part& part : sum) {
    if (part.bare_fraction.starts_with("pp") && is_concentration(owner)) {
      // Only in water is a ppm a mg/L.
      const bool is_in_water = same_dimension(owner, parse_unit("g/L")) &&
                               owner.name.find_first_of("Ll") != std::string::npos;
      const bool is_amount = is_dimensionless(owner) || is_in_water;
      if (!is_dimensionless(owner) || of_reading == 1) {
        doubt_ = fmt::format(
            "{0} was read as {1}; write \"{0} of reading\" for a fraction, or give an amount in "
            "{2}",
            part.bare_fraction, is_amount ? "an amount" : "a fraction of the reading", owner.name);
      }
      if (is_amount) {
        part = {part.factor * (is_in_water ? 1000 : 1) / owner.scale, Of::unit};
      }
    }
  }
  const auto is_bare = [](const Part& part) { return !part.bare_fraction.empty(); };
  if (std::ranges::count(sum, Of::reading, &Part::of) > 1 && std::ranges::any_of(sum, is_bare)) {
    doubt_ =
        "both fractions were read as of the reading; say of each whether it is \"of reading\" or "
        "\"of range\"";
  }
}

bool SizePhrase::has_bare_fraction() const {
  return std::ranges::any_of(std::views::join(alternatives_),
                             [](const Part& part) { return !part.bare_fraction.empty(); });
}

SizePhrase::SizePhrase(double amount)
    : text_(text::show(amount, 13)), alternatives_{{{amount, Of::unit}}} {}

SizePhrase SizePhrase::parse(std::string_view text, const Unit& owner) {
  return {text, &owner};
}

SizePhrase SizePhrase::parse_ratio(std::string_view text) {
  return {text, nullptr};
}

std::vector<Amount> SizePhrase::resolve(const Basis& basis) const {
  std::vector<Amount> amounts;
  for (const Sum& sum : alternatives_) {
    Amount& amount = amounts.emplace_back();
    for (const auto& [factor, of, bare_fraction] : sum) {
      (of == Of::reading ? amount.of_reading : amount.absolute) += factor * magnitude_of(of, basis);
    }
  }
  return amounts;
}

}  // namespace leafwise::teds
