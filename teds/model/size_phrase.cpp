#include "teds/model/size_phrase.hpp"

#include <algorithm>
#include <cmath>
#include <map>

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
};

std::optional<Fraction> read_fraction(std::string_view suffix) {
  const std::string words = text::lower(text::join(text::words(suffix), " "));
  for (const auto& [sign, factor] :
       {std::pair<std::string_view, double>("%", 1e-2), {"ppm", 1e-6}, {"ppb", 1e-9}}) {
    if (words.starts_with(sign)) {
      std::string_view of = text::trim(std::string_view(words).substr(sign.size()));
      of.remove_prefix(of.starts_with("of ") ? 3 : 0);
      of.remove_prefix(of.starts_with("the ") ? 4 : 0);
      return of == "rh" ? std::nullopt : std::optional(Fraction{factor, std::string(of)});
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

Part read_part(std::string_view term, bool in_sum, const Unit* owner) {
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
    return {number * fraction->factor, read_basis(*fraction, owner)};
  }
  constexpr std::array steps{"digit", "digits", "dgt", "dgts", "count", "counts", "lsb", "lsbs"};
  const bool may_be_days = owner != nullptr && same_dimension(*owner, parse_unit("s"));
  if (std::ranges::count(steps, text::lower(suffix)) > 0 ||
      (text::lower(suffix) == "d" && !may_be_days)) {
    return {number, Of::step};
  }
  const Unit unit = parse_unit(suffix);
  if (owner == nullptr) {
    return {number * unit.scale, is_dimensionless(unit) ? Of::reading : Of::unit};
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
      sum.push_back(read_part(bare(term), terms.size() > 1, owner));
      if (owner == nullptr && sum.back().of != Of::reading) {
        refuse(
            "a gain is a ratio, which {} is not; write it in % or ppm, and put the rest into an "
            "Offset or a Total",
            text::quote(text::trim(term)));
      }
    }
  }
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
    for (const auto& [factor, of] : sum) {
      (of == Of::reading ? amount.of_reading : amount.absolute) += factor * magnitude_of(of, basis);
    }
  }
  return amounts;
}

}  // namespace leafwise::teds
