#include "framework/units/grammar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/units/symbols.hpp"
#include "framework/units/udunits.hpp"

namespace leafwise {
namespace {

constexpr std::size_t most_respellings = 64;

/// What stands before the degree in the word, such as "m", if it is one.
std::optional<std::string> prefix_of_degree(const std::string& word) {
  const std::string small = text::lower(word);
  for (const std::string_view degree : {"deg", "degs", "degree", "degrees", "grad", "°", "º"}) {
    std::string prefix = small.substr(0, small.size() - std::min(degree.size(), small.size()));
    if (small.ends_with(degree) && (prefix.empty() || prefix == "m" || prefix == "milli")) {
      return prefix;
    }
  }
  return std::nullopt;
}

std::optional<std::string> temperature_scale(const std::string& word) {
  static const std::map<std::string, std::string> scales{
      {"c", "degC"},  {"celsius", "degC"}, {"centigrade", "degC"}, {"degc", "degC"},
      {"°c", "degC"}, {"f", "degF"},       {"fahrenheit", "degF"}, {"degf", "degF"},
      {"°f", "degF"}, {"k", "K"},          {"kelvin", "K"},        {"kelvins", "K"},
      {"r", "degR"},  {"rankine", "degR"}};
  const auto found = scales.find(text::lower(word));
  return found == scales.end() ? std::nullopt : std::optional(found->second);
}

/// Reads the name once, with one choice among the meanings of each piece that has several.
class UnitParser {
 public:
  /// `picks` has a choice for the pieces in their order, and 0 counts for the rest.
  UnitParser(std::string name, const std::vector<std::size_t>& picks)
      : name_(std::move(name)), rest_(name_), picks_(picks) {}

  std::optional<Respelling> parse() {
    result_.text = unit();
    return is_sound_ && rest_.empty() ? std::optional(result_) : std::nullopt;
  }

  /// How many meanings each piece has.
  [[nodiscard]] const std::vector<std::size_t>& counts() const { return counts_; }

 private:
  bool take(std::string_view token) {
    const bool is_there = text::trim(rest_).starts_with(token);
    rest_ = is_there ? text::trim(rest_).substr(token.size()) : rest_;
    return is_there;
  }

  std::string take_number() {
    const std::string_view start = text::trim(rest_);
    const std::size_t length = text::number_length(start, ".");
    rest_ = length > 0 ? start.substr(length) : rest_;
    return std::string(start.substr(0, length));
  }

  [[nodiscard]] bool is_at_superscript() const {
    return rest_.starts_with("¹") || rest_.starts_with("²") || rest_.starts_with("³");
  }

  std::string take_word() {
    rest_ = text::trim(rest_);
    std::string word;
    for (; !rest_.empty() && !is_at_superscript(); rest_.remove_prefix(1)) {
      const char c = rest_.front();
      const bool is_in_name = text::is_digit(c) && (word.find('_') != std::string::npos ||
                                                    text::lower(rest_).starts_with("2o"));
      if (!text::is_letter(c) && c != '%' && c != '\'' && c != '"' && !is_in_name) {
        break;
      }
      word += c;
    }
    return word;
  }

  /// The piece keeps the meaning that it had earlier in the name.
  std::string choose(const std::vector<Meaning>& meanings) {
    auto known = std::ranges::find(result_.meanings, meanings.front().written, &Meaning::written);
    if (known == result_.meanings.end()) {
      const std::size_t pick = counts_.size() < picks_.size() ? picks_[counts_.size()] : 0;
      counts_.push_back(meanings.size());
      known = result_.meanings.insert(known, meanings.at(pick));
    }
    return known->spelling;
  }

  std::string unit() {
    const bool is_one = rest_ == "1" || rest_.starts_with("1/");
    std::string spelt = is_one ? take_number() : text::join(product(false), " ");
    while (is_sound_ && (take("/") || take("per "))) {
      const std::string_view start = rest_;
      const std::string number = take_number();
      const std::vector<std::string> factors = product(true);
      if (!number.empty()) {
        spelt += fmt::format("/({} {})", number, text::join(factors, " "));
      } else if (factors.size() == 1) {
        spelt += "/" + factors.front();
      } else {
        spelt = quotient(spelt, factors, start.substr(0, start.size() - rest_.size()));
      }
    }
    return spelt;
  }

  /// Engineers put all of "W/m K" below the line, and arithmetic only its first factor.
  std::string quotient(const std::string& above, const std::vector<std::string>& below,
                       std::string_view written) {
    std::vector<std::string> ways{fmt::format("{}/({})", above, text::join(below, " ")),
                                  fmt::format("({}/{}) {}", above, below.front(),
                                              text::join({below.begin() + 1, below.end()}, " "))};
    if (written.find('*') != std::string_view::npos) {
      std::ranges::reverse(ways);
    }
    return choose(rival_meanings(above + "/" + std::string(written), ways));
  }

  std::vector<std::string> product(bool is_below) {
    std::vector<std::string> factors{factor(is_below)};
    while (is_sound_) {
      const bool is_joined = take("*") || take(".") || take("-");
      const std::string_view next = text::trim(rest_);
      if (!is_joined && (next.empty() || next.starts_with('/') || next.starts_with(')') ||
                         next.starts_with("per "))) {
        break;
      }
      if (is_joined || !take_remark()) {
        factors.push_back(factor(is_below));
      }
    }
    return factors;
  }

  /// Such as the "(95 %)" after a unit.
  bool take_remark() {
    const std::string_view next = text::trim(rest_);
    const std::size_t end = next.find(')');
    if (!next.starts_with('(') || end == std::string_view::npos ||
        text::number_length(text::trim(next.substr(1)), ".") == 0) {
      return false;
    }
    const std::string remark(next.substr(0, end + 1));
    rest_ = next.substr(remark.size());
    choose(doubted_meaning(
        remark, "",
        fmt::format("{0} was taken for a remark, and left out; remove it, and give a coverage as "
                    "probability or k, or write *{1} for a factor",
                    text::quote(remark), remark)));
    return true;
  }

  std::string factor(bool is_below) {
    if (take("(")) {
      const std::string number = rest_.starts_with("1/") ? "" : take_number();
      const bool is_bare = !number.empty() && text::trim(rest_).starts_with(')');
      const std::string inside =
          number + (number.empty() || is_bare ? "" : " ") + (is_bare ? "" : unit());
      is_sound_ = is_sound_ && take(")");
      return raised("(" + inside + ")", take_exponent());
    }
    const std::string word = take_word();
    is_sound_ = is_sound_ && !word.empty();
    if (const auto scale = take_scale_after(word)) {
      result_.names_scale = true;
      return raised(*scale, take_exponent());
    }
    // The 30 in 2'30" is no exponent.
    const bool is_mark = std::ranges::count(std::array{"'", "\"", "′", "″", "°", "%"}, word) > 0;
    const int exponent =
        is_mark && !rest_.starts_with('^') && !is_at_superscript() ? 1 : take_exponent();
    if (const auto meanings = joined_symbols(word, exponent, is_below); !meanings.empty()) {
      return choose(meanings);
    }
    const std::vector<Meaning> meanings = is_sound_ ? meanings_of(word) : std::vector<Meaning>();
    return raised(meanings.empty() ? word : choose(meanings), exponent);
  }

  /// For "degrees celsius", and for "celsius degrees", which is a difference.
  std::optional<std::string> take_scale_after(const std::string& word) {
    const std::string_view before = rest_;
    std::ignore = take(".") || take("-") || take("*");
    const std::string next = take_word();
    const auto prefix = prefix_of_degree(word);
    if (const auto scale = prefix ? temperature_scale(next) : std::nullopt) {
      return *prefix + *scale;
    }
    if (const auto scale = prefix_of_degree(next) == "" ? temperature_scale(word) : std::nullopt) {
      return scale == "degR" ? "(degR)" : "delta_" + *scale;
    }
    rest_ = before;
    return std::nullopt;
  }

  /// Two symbols without a space, which UDUNITS takes for one with a prefix.
  [[nodiscard]] std::vector<Meaning> joined_symbols(const std::string& word, int exponent,
                                                    bool is_below) const {
    const std::string written = raised(word, exponent);
    if (word.ends_with("Nm") && word.size() <= 3 && exponent != 1) {
      // Nm3 is the normal cubic metre, and Nm2 a bending stiffness.
      const std::string prefix = word.substr(0, word.size() - 2);
      return rival_meanings(written, {exponent == 3 ? fmt::format("(1000 {}L)", prefix)
                                                    : fmt::format("({}N m^{})", prefix, exponent)});
    }
    if (word == "nm" && exponent == 3 && name_.find('/') != std::string::npos) {
      return rival_meanings(written, {"nanometer^3", "m^3"});
    }
    if (word == "ms" && exponent < 0) {
      return rival_meanings(written,
                            {fmt::format("(m/s^{})", -exponent), raised("millisecond", exponent)});
    }
    if (word == "mK" && name_.find('W') != std::string::npos) {
      std::vector<std::string> ways{raised("millikelvin", exponent), raised("(m K)", exponent)};
      if (is_below || exponent < 0) {
        std::ranges::reverse(ways);
      }
      return rival_meanings(written, ways);
    }
    return {};
  }

  int take_exponent() {
    for (const auto& [sign, exponent] : {std::pair("¹", 1), {"²", 2}, {"³", 3}}) {
      if (rest_.starts_with(sign) && take(sign)) {
        return exponent;
      }
    }
    const bool is_marked = take("^") || take("**");
    const std::size_t sign =
        rest_.starts_with('-') || (is_marked && rest_.starts_with('+')) ? 1 : 0;
    const std::size_t digits = text::number_length(rest_.substr(sign), "");
    if (digits == 0) {
      is_sound_ = is_sound_ && !is_marked;
      return 1;
    }
    const auto exponent = text::try_bare<int>(rest_.substr(sign, digits));
    is_sound_ = is_sound_ && exponent && digits <= (is_marked ? 2U : 1U);
    const int signed_exponent =
        rest_.starts_with('-') ? -exponent.value_or(1) : exponent.value_or(1);
    rest_.remove_prefix(sign + digits);
    return signed_exponent;
  }

  static std::string raised(const std::string& base, int exponent) {
    return exponent == 1 ? base : fmt::format("{}^{}", base, exponent);
  }

  std::string name_;
  std::string_view rest_;
  const std::vector<std::size_t>& picks_;
  std::vector<std::size_t> counts_;
  Respelling result_;
  bool is_sound_ = true;
};

}  // namespace

std::vector<Respelling> respellings_of(const std::string& name) {
  std::string joined = with_marks_joined(name == "U/min" ? "rpm" : name);
  for (const char* fluid : {"fl oz", "fl. oz", "fl.oz"}) {
    joined = text::replace_all(std::move(joined), fluid, "floz");
  }
  std::vector<Respelling> all;
  // Counts through the choices, as an odometer does.
  for (std::vector<std::size_t> picks; all.size() < most_respellings;) {
    UnitParser parser(joined, picks);
    auto respelling = parser.parse();
    if (!respelling) {
      return {};
    }
    all.push_back(std::move(*respelling));
    picks.resize(parser.counts().size());
    while (!picks.empty() && ++picks.back() == parser.counts()[picks.size() - 1]) {
      picks.pop_back();
    }
    if (picks.empty()) {
      break;
    }
  }
  return all;
}

}  // namespace leafwise
