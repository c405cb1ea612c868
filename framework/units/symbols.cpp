#include "framework/units/symbols.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/lists.hpp"
#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/units/udunits.hpp"

namespace leafwise {
namespace {

using text::is_among;

struct AmbiguousWord {
  /// Its forms, with spaces between them.
  std::string_view words;
  /// The usual meaning first. Where two of them fit, the result is doubtful.
  std::string_view rivals;
  /// What it means where none of those fits.
  std::string_view otherwise;
};

// clang-format off
constexpr auto ambiguous_words = std::to_array<AmbiguousWord>({
    {"gal gals GAL", "US_liquid_gallon UK_liquid_gallon", "(cm/s^2)"},
    {"Gal", "(cm/s^2) US_liquid_gallon UK_liquid_gallon"},
    {"gallon gallons Gallon Gallons", "US_liquid_gallon UK_liquid_gallon"},
    {"quart quarts", "US_liquid_quart UK_liquid_quart"},
    {"pt pint pints", "US_liquid_pint UK_liquid_pint"},
    {"floz fluid_ounce", "US_fluid_ounce UK_fluid_ounce"},
    {"oz", "avoirdupois_ounce US_fluid_ounce UK_fluid_ounce"},
    {"ton tons Ton Tons TON", "short_ton tonne long_ton"},
    {"mt", "tonne"},
    {"Mt", "megatonne tonne"},
    {"MT", "tonne millitesla"},
    {"kt", "knot kilotonne"},
    {"ct", "carat count"},
    {"gr", "grain gram"},
    {"cal calorie calories", "IT_calorie thermochemical_calorie"},
    {"PS", "metric_horsepower"},
    {"ppt", "pptv (1e-3)"},
    {"pph", "percent (lb/h)"},
    {"pH", "(1)", "picohenry"},
    {"PH Ph", "(1)"},
    {"ph", "(1)", "phot"},
    {"centigrade Centigrade", "degC"},
    {"C°", "delta_degC"},
    {"F°", "delta_degF"},
    {"Grad", "degree"},
    {"cps", "Hz", "rps"},
    {"a", "year", "are"},
    {"Min", "minute"},
    {"Gs", "gauss", "gigasecond"},
    {"mb", "mbar", "millibarn"},
    {"Mbar MBAR MBar", "millibar megabar"},
    {"MA", "milliampere megaampere"},
    {"MV", "megavolt millivolt"},
    {"MVDC MVAC", "megavolt millivolt"},
    {"MADC MAAC", "milliampere megaampere"},
    {"MAh MAH", "mAh (1000*kAh)"},
    {"nl", "nanoliter L"},
    {"ha", "hectare"},
    {"ML Ml", "megaliter milliliter"},
    {"MOHM MOHMS", "megaohm milliohm"},
    {"ma", "mA"},
    {"ua", "uA", "au"},
    {"na", "nA"},
    {"pa", "Pa pA"},
});

/// With the prefixes that they are really used with. Any other pair is more likely a word that
/// UDUNITS does not know, such as dH for degrees of hardness.
constexpr auto prefixed_units = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"m meter meters metre metres", "f p n u m c d da h k"},
    {"g gram grams", "f p n u m c d da h k"},
    {"s sec secs second seconds", "a f p n u m k"},
    {"A amp amps ampere amperes", "a f p n u m k"},
    {"V volt volts", "f p n u m k"},
    {"ohm ohms \u03A9 \u2126", "p n u m k M G T P"},
    {"W watt watts J joule joules VA", "a f p n u m k M G T P"},
    {"F farad C coulomb", "a f p n u m k"},
    {"H henry T tesla Wb gauss Oe", "f p n u m k"},
    {"S siemens", "p n u m d k M"},
    {"Hz hertz Bq bps Bd baud bit bits byte bytes", "n u m k M G T P"},
    {"N newton", "p n u m c d da k M G"},
    {"Pa pascal", "n u m d da h k M G T"},
    {"bar torr atm psi", "n u m c d h k"},
    {"L l liter liters litre litres", "f p n u m c d h k"},
    {"K kelvin degC degK degF °C °K °F", "p n u m"},
    {"rad sr degree degrees arcsec °", "p n u m"},
    {"mol mole kat cd lm lx lux Gy Sv rem Ci R Gal darcy St poise tex", "a f p n u m c d k"},
    {"t tonne", "d k G"},
    {"in inch", "u m"},
    {"lb lbf gf Btu rpm", "m k"},
});
// clang-format on

const AmbiguousWord* find_ambiguous(std::string_view word) {
  const auto* found = std::ranges::find_if(
      ambiguous_words, [&](const AmbiguousWord& row) { return is_among(word, row.words); });
  return found == ambiguous_words.end() ? nullptr : found;
}

/// `factor` is that of its prefix, if it has one.
std::vector<Meaning> listed_meanings(const std::string& word, const AmbiguousWord& row,
                                     std::string_view factor = "") {
  const auto scaled = [&](const std::string& unit) {
    return factor.empty() ? unit : fmt::format("({} {})", factor, unit);
  };
  std::vector<Meaning> meanings =
      rival_meanings(word, transformed(text::words(row.rivals), scaled));
  if (!row.otherwise.empty()) {
    meanings.push_back({word, scaled(std::string(row.otherwise)), Meaning::Rank::otherwise});
  }
  return meanings;
}

bool has_usual_prefix(std::string word) {
  for (const char* micro : {"\u00B5", "\u03BC"}) {
    word = text::replace_all(std::move(word), micro, "u");
  }
  // A prefix that is spelt out is meant.
  for (const std::string& name : text::words("atto femto pico nano micro milli centi deci deka "
                                             "hecto kilo mega giga tera peta")) {
    if (text::lower(word).starts_with(name)) {
      return true;
    }
  }
  return std::ranges::any_of(prefixed_units, [&](const auto& row) {
    return std::ranges::any_of(text::words(row.second), [&](const std::string& prefix) {
      const std::string unit = word.starts_with(prefix) ? word.substr(prefix.size()) : "";
      return is_among(unit, row.first) ||
             (unit.size() > 2 && is_among(text::lower(unit), row.first));
    });
  });
}

}  // namespace

std::vector<Meaning> rival_meanings(const std::string& written,
                                    const std::vector<std::string>& spellings) {
  return transformed(spellings, [&](const std::string& spelling) {
    std::vector<std::string> others = spellings;
    std::erase(others, spelling);
    return Meaning{written, spelling, Meaning::Rank::rival,
                   fmt::format("{} was read as {}; write that, or else {}", text::quote(written),
                               spelling, text::list(others, "or"))};
  });
}

std::vector<Meaning> doubted_meaning(const std::string& written, const std::string& spelling,
                                     const std::string& doubt) {
  return {{written, spelling, Meaning::Rank::rival, doubt},
          {written, spelling, Meaning::Rank::unknown, doubt}};
}

std::string explain_literal(const std::string& written, const Unit& literal) {
  const std::string meant = text::with_unit(text::show(literal.scale, 7), coherent(literal).name);
  return fmt::format(
      "{0} was read as {1}, symbol by symbol; write ({1}) if that is meant, or else spell the unit "
      "out",
      text::quote(written), meant);
}

std::vector<Meaning> meanings_of(const std::string& word) {
  if (const AmbiguousWord* row = find_ambiguous(word)) {
    return listed_meanings(word, *row);
  }
  for (const auto& [prefix, factor] :
       {std::pair('m', "1e-3"), {'k', "1e3"}, {'M', "1e6"}, {'G', "1e9"}}) {
    const std::string unit = word.starts_with(prefix) ? word.substr(1) : "";
    if (const auto* row = is_among(unit, "gal cal ton") ? find_ambiguous(unit) : nullptr) {
      return listed_meanings(word, *row, factor);
    }
  }
  // To UDUNITS, H2O and Hg are pressures per length, so that mH2O is a thousandth of that.
  for (const std::string_view liquid : {"H2O", "h2o", "Hg"}) {
    const std::string length = word.substr(0, word.size() - std::min(liquid.size(), word.size()));
    if (word.ends_with(liquid) && is_among(length, "m mm um \u00B5m \u03BCm in") &&
        !lacks_prefix(word)) {
      return rival_meanings(word, {fmt::format("({} {})", length, liquid)});
    }
  }
  const auto literal =
      lacks_prefix(word) || has_usual_prefix(word) ? std::nullopt : read_literally(word);
  return literal ? doubted_meaning(word, word, explain_literal(word, *literal))
                 : std::vector<Meaning>();
}

}  // namespace leafwise
