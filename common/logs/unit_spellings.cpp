#include "common/logs/unit_spellings.hpp"

#include <algorithm>
#include <array>

#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using text::is_among;
using text::is_one_of;
using Pair = std::pair<std::string_view, std::string_view>;

// clang-format off
/// The strange ones are the degree signs of Shift JIS, GBK and code page 437, read as Windows-1252.
constexpr auto makers_spellings = std::to_array<Pair>({
    {"°C", "*C oC øC ¡æ ¡ãC \u0081Ž \u0081‹C \uFFFDC Â°C ?C 'C ^C"},
    {"°F", "*F oF øF ¡ãF \uFFFDF Â°F ?F 'F ^F"},
    {"V", "v Vpp Vpk"}, {"mV", "mv"}, {"uV", "uv"}, {"kV", "KV kv Kv"},
    {"kg", "Kg KG"}, {"kgf", "Kgf KGF"}, {"kN", "KN kn Kn"},
    {"kW", "KW kw Kw"}, {"kWh", "KWh KWH kwh Kwh kWH"},
    {"kPa", "KPa KPA kpa Kpa kPA"}, {"MPa", "Mpa MPA"}, {"hPa", "hpa HPa HPA Hpa"},
    {"Hz", "HZ hz"}, {"kHz", "KHz KHZ khz"}, {"kohm", "KOhm Kohm KOHM"},
    {"Ah", "Amp-hr Amp-Hr AHr Ahr"}, {"Wh", "Watt-hr Watt-Hr WHr Whr"}, {"W/m2", "w/m2"},
});

constexpr std::string_view letters = "A C F K N V W g h m s L l S J";
constexpr std::string_view plain_units =
    "% %RH °C °F ° ℃ ℉ degC degF DegC DegF deg rad Hz Pa hPa bar mbar mBar psi PSI torr Torr mmHg inHg "
    "ohm Ohm ohms Ohms Ω Ω Wh Ah VA rpm RPM ppm ppb cm lux lx mph lbf kgf Nm sec mol "
    "Volt Volts volt volts Amp Amps amps Watt Watts watts Second Seconds second seconds VDC VAC Vdc Vac Vrms "
    "mVDC Celsius";
constexpr auto prefixed_symbols = std::to_array<Pair>({
    {"V A", "n u µ μ m k"}, {"W Wh Hz Pa ohm Ohm Ω Ω VA J", "m k M"}, {"Ah", "m"}, {"N", "m k"},
    {"s", "n u µ μ m"}, {"m", "n u µ μ m k"}, {"g", "u µ μ m k"}, {"L l", "u µ μ m"},
    {"S", "u µ μ m"}, {"F", "p n u µ μ"}, {"mol", "u µ μ m"},
});
/// Others with a letter above the slash are a quantity's symbol and its unit, as m/kg and F/N are.
constexpr std::string_view letters_over_units =
    "m/s m/sec m/s2 m/s^2 m/s² m/min m/h L/s L/min L/h l/s l/min l/h g/s g/min g/h g/L g/l g/kg g/mL "
    "g/m3 g/m³ g/cm3 g/cm³ W/m2 W/m^2 W/m² W/g V/V V/m V/s A/m N/m N/mm N/mm2 N/mm² S/m S/cm "
    "K/s K/min";
constexpr auto quantities = std::to_array<Pair>({
    {"C F K", "temp"}, {"V", "volt"}, {"V", "batt"}, {"A", "curr"}, {"W", "power"}, {"N", "force"},
    {"N", "load"}, {"s h", "time"}, {"g", "mass"}, {"g", "weight"}, {"m", "depth"}, {"m", "height"},
});
// clang-format on

bool is_simple_unit(std::string_view text) {
  return is_among(text, plain_units) || std::ranges::any_of(prefixed_symbols, [&](const Pair& row) {
           // A micro sign has two bytes.
           const std::size_t prefix = static_cast<unsigned char>(text[0]) < 0x80 ? 1 : 2;
           return text.size() > prefix && is_among(text.substr(0, prefix), row.second) &&
                  is_among(text.substr(prefix), row.first);
         });
}

std::string_view without_power(std::string_view text) {
  for (const std::string_view power : {"^2", "^3", "2", "3", "²", "³"}) {
    if (text.size() > power.size() && text.ends_with(power)) {
      return text.substr(0, text.size() - power.size());
    }
  }
  return text;
}

}  // namespace

std::string respelt(std::string_view unit) {
  unit = text::trim(unit);
  if (const std::size_t space = unit.rfind(' ');
      space != std::string_view::npos && is_one_of(unit.substr(space + 1), "DC AC RMS AC+DC")) {
    unit = text::trim(unit.substr(0, space));
  }
  const auto* row = std::ranges::find_if(
      makers_spellings, [&](const Pair& one) { return is_among(unit, one.second); });
  return std::string(row != makers_spellings.end() ? row->first : unit);
}

bool is_usual_unit(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (text.empty() || slash == 0 || slash + 1 == text.size()) {
    return false;
  }
  if (slash == std::string_view::npos) {
    return is_simple_unit(text);
  }
  const std::string_view above = text.substr(0, slash);
  const std::string_view below = without_power(text.substr(slash + 1));
  return is_among(text, letters_over_units) ||
         ((is_simple_unit(without_power(above)) || is_among(above, "m3 m³ m^3")) &&
          (is_simple_unit(below) || is_among(below, letters) || is_among(below, "min hr d day")));
}

bool is_usual_symbol(std::string_view text) {
  return is_among(text, letters) || is_usual_unit(text);
}

bool suits(std::string_view name, std::string_view letter) {
  const std::string lower = text::lower(name);
  const bool ends_in_t = name.ends_with('T') && (name.size() == 1 || name[name.size() - 2] > 'Z');
  return (ends_in_t && is_among(letter, "C F")) ||
         std::ranges::any_of(quantities, [&](const Pair& row) {
           return is_among(letter, row.first) && lower.find(row.second) != std::string::npos;
         });
}

bool is_electrical(std::string_view name, std::string_view unit) {
  std::string spaced(name);
  std::ranges::replace_if(
      spaced, [](char c) { return !text::is_letter(c) || c == '_'; }, ' ');
  const std::string lower = text::lower(name);
  const auto says = [&](const char* word) { return lower.find(word) != std::string::npos; };
  const auto has_symbol = [&](std::string_view symbols) {
    return std::ranges::any_of(text::words(spaced),
                               [&](const std::string& word) { return is_among(word, symbols); });
  };
  if (says("temp") || (unit != "C" && unit != "F")) {
    return false;
  }
  return says("capacit") ||
         (unit == "C"
              ? has_symbol("Q dQ dq ΔQ Qo") || is_one_of(text::trim(spaced), "charge ladung") ||
                    says("coulomb") || (says("charge") && !says("discharge") && !says("air"))
              : has_symbol("C Cs Cp"));
}

}  // namespace leafwise::logs
