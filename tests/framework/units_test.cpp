// Units as engineers write them. The factors are from NIST SP 811, appendix B, and the SI brochure.

#include <gtest/gtest.h>

#include <numbers>

#include "common/text/words.hpp"
#include "framework/units/udunits.hpp"
#include "tests/support/expect.hpp"

namespace leafwise::test {
namespace {

struct UnitPair {
  const char* from;
  const char* to;
  double factor;
};

std::string doubt_between(const std::string& from, const std::string& to) {
  return settle(parse_unit(from), parse_unit(to)).doubt;
}

TEST(Units, TakeTheOneReadingThatMakesSenseWithoutADoubt) {
  for (const auto& [from, to, factor] :
       std::initializer_list<UnitPair>{{"deg K", "K", 1},
                                       {"degrees celsius", "K", 1},
                                       {"degrees Celsius", "K", 1},
                                       {"Grad Celsius", "K", 1},
                                       {"deg. C", "K", 1},
                                       {"degrees centigrade", "K", 1},
                                       {"degrees fahrenheit", "K", 5.0 / 9},
                                       {"celsius degrees", "K", 1},
                                       {"ppm/deg K", "1/K", 1e-6},
                                       {"deg/K", "rad/K", std::numbers::pi / 180},
                                       {"Grad", "deg", 1},
                                       {"ct", "g", 0.2},
                                       {"mt", "kg", 1000},
                                       {"oz", "g", 28.349523125},
                                       {"pH", "", 1},
                                       {"pH", "nH", 1e-3},
                                       {"Nm3/h", "m^3/h", 1},
                                       {"kNm³", "Nm3", 1000},
                                       {"Nm2", "N m^2", 1},
                                       {"mH2O", "Pa", 9806.65},
                                       {"W/mK", "W/(m K)", 1},
                                       {"mW/mK", "W/mK", 1e-3},
                                       {"W/m K", "W/(m K)", 1},
                                       {"kJ/kg.K", "J/(kg K)", 1000},
                                       {"ms-1", "km/h", 3.6},
                                       {"ms^-1", "1/s", 1000},
                                       {"L/100km", "mL/km", 10},
                                       {"g/100g", "%", 1},
                                       {"ppm/a", "ppm/yr", 1},
                                       {"ua", "A", 1e-6},
                                       {"mb", "Pa", 100},
                                       {"kt", "km/h", 1.852},
                                       {"gal", "m/s^2", 0.01},
                                       {"mGal", "m/s^2", 1e-5},
                                       {"gal/min", "gal/h", 60},
                                       {"(1e-3 m)", "mm", 1},
                                       {"dH", "dH", 1},
                                       {"keV", "J", 1.602176634e-16},
                                       {"US_liquid_gallon", "L", 3.785411784},
                                       {"µΩ", "ohm", 1e-6},
                                       {"mV/V", "ppm", 1000},
                                       {"m.s-2", "m/s²", 1},
                                       {"kg m per s", "N s", 1},
                                       {"1/(100 mL)", "1/L", 10},
                                       {"ha", "m^2", 1e4},
                                       {"MS/m", "S/m", 1e6},
                                       {"daN", "N", 10}}) {
    SCOPED_TRACE(from);
    EXPECT_TRUE(near(scale_between(parse_unit(from), parse_unit(to)), factor));
    EXPECT_EQ(doubt_between(from, to), "");
  }
}

TEST(Units, SayHowTheyWereReadWhereTwoReadingsFit) {
  for (const auto& [from, to, factor] :
       std::initializer_list<UnitPair>{{"gal", "L", 3.785411784},
                                       {"gal/min", "L/min", 3.785411784},
                                       {"kgal", "m^3", 3.785411784},
                                       {"oz", "mL", 29.5735295625},
                                       {"ton", "kg", 907.18474},
                                       {"gr", "mg", 64.79891},
                                       {"ppt", "ppb", 1e-3},
                                       {"kcal", "kJ", 4.1868},
                                       {"MBAR", "Pa", 100},
                                       {"MA", "A", 1e-3},
                                       {"MAh", "C", 3.6},
                                       {"nm3/h", "m^3/h", 1e-27},
                                       {"nl/min", "L/min", 1e-9},
                                       {"Mg", "kg", 1000},
                                       {"mV (95 %)", "V", 1e-3},
                                       {"mV*2", "V", 2e-3}}) {
    SCOPED_TRACE(from);
    EXPECT_TRUE(near(scale_between(parse_unit(from), parse_unit(to)), factor));
    EXPECT_NE(doubt_between(from, to), "");
  }
  EXPECT_TRUE(has(doubt_between("gal", "L"), {"read as US_liquid_gallon", "UK_liquid_gallon"}));
  EXPECT_TRUE(has(doubt_between("kcal", "J"), {"IT_calorie", "thermochemical_calorie"}));
  EXPECT_TRUE(has(doubt_between("Hz^0.5", ""), {"symbol by symbol"}));
  EXPECT_TRUE(has(doubt_between("mH2O", "Pa/m"), {"symbol by symbol"}));
}

TEST(Units, EverySpellingThatADoubtOffersHasOneReading) {
  for (const char* name :
       {"gal", "kgal", "Gal", "oz",   "ton",  "ct", "kt",   "gr",    "Mcal", "ppt",
        "MA",  "MV",   "ML",  "MOHM", "MBAR", "pa", "W/mK", "W/m K", "ms-2", "pt"}) {
    std::vector<Unit> readings = parse_unit(name).others;
    readings.push_back(parse_unit(name));
    for (const Unit& reading : readings) {
      for (const Meaning& meaning : reading.meanings) {
        EXPECT_TRUE(meaning.rank == Meaning::Rank::literal ||
                    parse_unit(meaning.spelling).others.empty())
            << name << " as " << meaning.spelling;
      }
    }
  }
}

/// Release 1.0 read units as UDUNITS does.
TEST(Units, WhateverUdunitsReadsStillConvertsToItsDimension) {
  int count = 0;
  for (const std::string& prefix :
       text::words("- Y Z E P T G M k h da d c m u µ n p f a z y kilo milli")) {
    for (const std::string& symbol : text::words(
             "m g s A K mol cd rad sr Hz N Pa J W C V F ohm S Wb T H lm lx kat Bq Gy Sv min h d L "
             "l "
             "t eV u au a b bar gal Ci R rem kt ppm ppt lb gr dr in ft yd mi mil cps rpm bu pk cc "
             "bbl pt oz yr H2O Hg at atm psi St cal hp e Oe sb ph nt ton grade Nm3 °C ' %")) {
      for (const char* after : {"", "/s", "^2", "/m K", "-1", " (2)"}) {
        const std::string name = (prefix == "-" ? "" : prefix) + symbol + after;
        if (const auto literal = read_literally(name)) {
          ++count;
          EXPECT_EQ(thrown([&] { scale_between(parse_unit(name), *literal); }), "accepted") << name;
        }
      }
    }
  }
  EXPECT_GT(count, 5000);
}

}  // namespace
}  // namespace leafwise::test
