#include "teds/dcc/unit.hpp"

#include <map>
#include <utility>
#include <vector>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/units/unit.hpp"

namespace leafwise::teds::dcc {
namespace {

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

}  // namespace

bool is_d_si(std::string_view written) {
  return text::trim(written).starts_with('\\');
}

std::string translate_unit(std::string_view written) {
  std::vector<std::string> factors;
  std::string prefix;
  bool divides = false;
  // One unit is clear without its backslash, or behind a slash. A product could be a quotient.
  const bool is_strict = is_d_si(written);
  written = text::trim(written);
  const std::string_view names = written.substr(written.starts_with('/') ? 1 : 0);
  const std::vector<std::string> tokens =
      text::words(text::replace_all(text::lower(names), "\\", " "));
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
  if (!prefix.empty() || (!is_strict && tokens.size() != 1) || !is_unit(name)) {
    refuse("{} is no D-SI unit that is known here; ask the laboratory for SI units",
           text::quote(written));
  }
  // Laboratories spell an ohm out in base units.
  const Unit unit = parse_unit(name);
  return factors.size() > 2 && unit.scale == 1 ? coherent(unit).name : name;
}

}  // namespace leafwise::teds::dcc
