#include "framework/units/udunits.hpp"

#include <fmt/core.h>
#include <udunits2.h>

#include <algorithm>
#include <clocale>
#include <cmath>
#include <map>
#include <memory>
#include <stdexcept>

#include "common/text/words.hpp"

namespace leafwise {
namespace {

using UnitHandle = std::unique_ptr<ut_unit, decltype(&ut_free)>;
using SystemHandle = std::unique_ptr<ut_system, decltype(&ut_free_system)>;

/// Words that engineers use and UDUNITS lacks or reads otherwise (its "mph" is a milliphot).
std::string translate(std::string_view word) {
  static const std::map<std::string_view, std::string_view> words{
      {"delta_K", "K"},
      {"delta_degC", "K"},
      {"delta_°C", "K"},
      {"delta_degF", "degR"},
      {"delta_°F", "degR"},
      {"deg", "degree"},
      {"Deg", "degree"},
      {"ºC", "degC"},
      {"ºF", "degF"},
      {"DegC", "degC"},
      {"DegF", "degF"},
      {"%RH", "%"},
      {"%rh", "%"},
      {"%rF", "%"},
      {"PSI", "psi"},
      {"KW", "kW"},
      {"KWh", "(kW h)"},
      {"mph", "(mi/h)"},
      {"kph", "(km/h)"},
      {"nmi", "nautical_mile"},
      {"rev", "turn"},
      {"RPM", "rpm"},
      {"HZ", "Hz"},
      {"gn", "standard_free_fall"},
      {"strain", "(m/m)"},
      {"ε", "(m/m)"},
      {"microstrain", "ppm"},
      // With the micro sign, and with the Greek letter.
      {"\u00B5ε", "ppm"},
      {"\u03BCε", "ppm"},
      {"uε", "ppm"},
      {"ue", "ppm"},
      // UDUNITS has these to seven digits, or from before the SI fixed the elementary charge.
      {"avoirdupois_ounce", "(lb/16)"},
      {"troy_ounce", "(lb 480/7000)"},
      {"US_liquid_gallon", "(231 in^3)"},
      {"US_fluid_ounce", "(231 in^3/128)"},
      {"e", "(1.602176634e-19 C)"}};
  if (const auto found = words.find(word); found != words.end()) {
    return std::string(found->second);
  }
  if (word.ends_with("eV") && word.size() <= 3) {
    return fmt::format("(1.602176634e-19 {}J)", word.substr(0, word.size() - 2));
  }
  // Products that are written as one word, with or without a prefix.
  for (const std::string_view product : {"Nm", "Wh", "Ah"}) {
    const std::size_t prefix = word.size() - std::min(product.size(), word.size());
    if (word.ends_with(product) && prefix <= 1) {
      return fmt::format("({} {})", word.substr(0, prefix + 1), product.back());
    }
  }
  // VDC, mAac and Vrms say how it was measured.
  for (const std::string_view how : {"DC", "AC", "dc", "ac", "rms", "RMS"}) {
    const std::string_view unit = word.substr(0, word.size() - std::min(how.size(), word.size()));
    if (word.ends_with(how) && unit.size() <= 3 && (unit.ends_with('V') || unit.ends_with('A'))) {
      return std::string(unit);
    }
  }
  return std::string(word);
}

struct Spelling {
  std::string for_udunits;
  /// With a second in place of each hertz.
  std::string without_cycles;
  bool is_one_word = false;
};

Spelling respell(std::string name) {
  name = name == "U/min" ? "rpm" : name;
  // UDUNITS would multiply an angle by a coulomb.
  for (const char* degrees : {"degrees ", "degree ", "deg ", "Deg ", "° "}) {
    name = text::replace_all(std::move(name), std::string(degrees) + "C", "degC");
    name = text::replace_all(std::move(name), std::string(degrees) + "F", "degF");
  }
  name = with_marks_joined(std::move(name));
  const auto in_word = [](char c) { return text::is_letter(c) || c == '%'; };
  Spelling spelling{.is_one_word = std::ranges::all_of(name, in_word)};
  for (auto at = name.begin(); at != name.end();) {
    // The e in 1e-3 is no elementary charge.
    const std::size_t digits = text::is_digit(*at) ? text::number_length({at, name.end()}, ".") : 1;
    const auto end = in_word(*at) ? std::find_if_not(at, name.end(), in_word)
                                  : at + static_cast<std::ptrdiff_t>(digits);
    const std::string_view word(at, end);
    const bool is_hertz = text::lower(word).ends_with("hz") || text::lower(word).ends_with("hertz");
    spelling.for_udunits += translate(word);
    spelling.without_cycles += is_hertz ? "s" : translate(word);
    at = end;
  }
  return spelling;
}

/// UDUNITS takes a number as a factor, which would make the size "2 500 mV" 1000 mV.
bool has_stray_number(std::string_view name) {
  if (name == "1" || name.starts_with("1/")) {
    name.remove_prefix(1);
  }
  int depth = 0;
  char before = ' ';
  for (const char c : name) {
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (depth == 0 && before == ' ' && (text::is_digit(c) || c == '-' || c == '.' || c == '+')) {
      return true;
    }
    before = c;
  }
  return false;
}

ut_status add_base_unit(const ut_unit* base, int power, Unit& unit) {
  constexpr std::array<std::string_view, 7> symbols{"m", "kg", "s", "A", "K", "mol", "cd"};
  const char* symbol = ut_get_symbol(base, UT_ASCII);
  const auto* found = std::ranges::find(symbols, symbol != nullptr ? symbol : "");
  if (found != symbols.end()) {
    unit.dimension.at(static_cast<std::size_t>(found - symbols.begin())) += power;
  } else {
    unit.angle += power;  // The radian is the one other base unit.
  }
  return UT_SUCCESS;
}

/// Fails for time stamps and logarithmic units.
ut_status decompose(const ut_unit* parsed, Unit& unit) {
  static const ut_visitor visitor{
      .visit_basic = [](const ut_unit* base,
                        void* out) { return add_base_unit(base, 1, *static_cast<Unit*>(out)); },
      .visit_product =
          [](const ut_unit*, int count, const ut_unit* const* bases, const int* powers, void* out) {
            for (int i = 0; i < count; ++i) {
              add_base_unit(bases[i], powers[i], *static_cast<Unit*>(out));
            }
            return UT_SUCCESS;
          },
      .visit_galilean =
          [](const ut_unit*, double scale, const ut_unit* underlying, double offset, void* out) {
            Unit& result = *static_cast<Unit*>(out);
            result.scale = scale;
            result.offset = scale * offset;
            return ut_accept_visitor(underlying, &visitor, out);
          },
      .visit_timestamp = [](const ut_unit*, const ut_unit*, double,
                            void*) { return UT_VISIT_ERROR; },
      .visit_logarithmic = [](const ut_unit*, double, const ut_unit*,
                              void*) { return UT_VISIT_ERROR; }};
  return ut_accept_visitor(parsed, &visitor, &unit);
}

/// UDUNITS reads numbers by the thread's locale, and the program around us may have set another.
class PlainNumbers {
 public:
  PlainNumbers() {
    static locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);
    before_ = uselocale(plain);
  }
  PlainNumbers(const PlainNumbers&) = delete;
  PlainNumbers& operator=(const PlainNumbers&) = delete;
  ~PlainNumbers() { uselocale(before_); }

 private:
  locale_t before_;
};

SystemHandle read_system() {
  const PlainNumbers plain;
  ut_set_error_message_handler(ut_ignore);
  SystemHandle system(ut_read_xml(nullptr), ut_free_system);
  if (!system) {
    throw std::runtime_error(
        "cannot read the unit database; install libudunits2-data, or set UDUNITS2_XML_PATH");
  }
  return system;
}

const ut_system* unit_system() {
  static const SystemHandle system = read_system();
  return system.get();
}

bool parse_into(const std::string& spelling, Unit& unit) {
  const PlainNumbers plain;
  const UnitHandle parsed(ut_parse(unit_system(), spelling.c_str(), UT_UTF8), ut_free);
  return parsed && decompose(parsed.get(), unit) == UT_SUCCESS;
}

bool counts_revolutions(const std::string& name) {
  const std::string small = text::lower(name);
  return std::ranges::any_of(
      std::array{"rpm", "rps", "rev", "turn", "cycle", "circle", "rotation", "u/min"},
      [&](const char* word) { return small.find(word) != std::string::npos; });
}

}  // namespace

std::string with_marks_joined(std::string name) {
  for (const auto& [written, meant] : {std::pair("% RH", "%RH"),
                                       {"% rF", "%rF"},
                                       {" DC", "DC"},
                                       {" AC", "AC"},
                                       {" rms", "rms"},
                                       {" RMS", "RMS"},
                                       {"·", " "}}) {
    name = text::replace_all(std::move(name), written, meant);
  }
  return name;
}

bool lacks_prefix(const std::string& word) {
  const PlainNumbers plain;
  return translate(word) != word ||
         UnitHandle(ut_get_unit_by_symbol(unit_system(), word.c_str()), ut_free) ||
         UnitHandle(ut_get_unit_by_name(unit_system(), word.c_str()), ut_free);
}

std::optional<Unit> read_literally(const std::string& name) {
  const Spelling spelling = respell(name);
  Unit unit{.name = name};
  if (has_stray_number(name) || !parse_into(spelling.for_udunits, unit) ||
      !std::isnormal(unit.scale) || unit.scale < 0 || (unit.offset != 0 && !is_temperature(unit))) {
    return std::nullopt;
  }
  if (Unit other; spelling.without_cycles != spelling.for_udunits &&
                  parse_into(spelling.without_cycles, other)) {
    unit.cycles = (other.dimension[2] - unit.dimension[2]) / 2;
  }
  const bool has_radians =
      name.find("rad") != std::string::npos || name.find("sr") != std::string::npos;
  unit.turns = has_radians ? 0 : unit.angle;
  unit.revolutions = counts_revolutions(name) ? unit.turns : 0;
  if (unit.offset != 0) {
    unit.kind = Kind::point;
  } else if (is_temperature(unit) && spelling.is_one_word && !name.starts_with("delta_")) {
    unit.kind = Kind::either;
  }
  return unit;
}

}  // namespace leafwise
