#include <numbers>

#include "framework/units/unit.hpp"
#include "leafwise/tree.hpp"
#include "tests/support/expect.hpp"

namespace leafwise::test {
namespace {

struct Expectation {
  const char* expression;
  const char* unit;
  double value;
};

struct Refused {
  const char* expression;
  const char* unit;
  Strings words;
};

Result evaluate(const char* expression, const char* unit) {
  Tree tree;
  tree.quantity("T", 25, "degC", Size::standard(0.1));
  tree.quantity("F", 50, "degF", Size::standard(0.9));
  tree.quantity("Tk", 300, "K");
  tree.quantity("dT", 9, "delta_degF");
  tree.quantity("V", 500, "mV", Size::standard(1));
  tree.quantity("n", 60, "rpm");
  tree.quantity("f", 50, "Hz");
  tree.measurand("rise", "T - F", "degC");
  tree.measurand("absolute", "T", "K");
  return tree.measurand("y", expression, unit).result();
}

void expect_values(const std::vector<Expectation>& cases) {
  for (const auto& [expression, unit, value] : cases) {
    EXPECT_TRUE(near(evaluate(expression, unit).value, value)) << expression;
  }
}

void expect_refusals(const std::vector<Refused>& cases) {
  for (const Refused& bad : cases) {
    EXPECT_TRUE(has(thrown([&] { evaluate(bad.expression, bad.unit); }), bad.words))
        << bad.expression;
  }
}

TEST(Expression, Precedence) {
  expect_values({{"-2^2", "", -4},
                 {"2^3^2", "", 512},
                 {"2**-1", "", 0.5},
                 {"2^-1^2", "", 0.5},
                 {"8 / 4 / 2", "", 1},
                 {"1 - 2 - 3", "", -4},
                 {"2 * -3 + 1", "", -5},
                 {"- -2", "", 2},
                 {"-(1 + 2) * 2", "", -6},
                 {"max(1, 5, 3)", "", 5},
                 {"log(exp(2))", "", 2},
                 {"3² − 1e+1", "", -1},
                 {"cos(pi)", "", -1}});
}

TEST(Expression, BadSyntax) {
  expect_refusals({{"2 V", "", {"operator is missing", "2[mV]"}},
                   {"(1 + 2", "", {"never closed"}},
                   {"1 + 2)", "", {"closes nothing"}},
                   {"1 +", "", {"value is missing"}},
                   {"1,5 * V", "", {"decimal point"}},
                   {"max(V / V, 1,5)", "", {"decimal mark"}},
                   {"2.5.1", "", {"2.5.1"}},
                   {"sqr(4)", "", {"sqr", "sqrt"}},
                   {"sin(1, 2)", "", {"1 argument"}},
                   {"rize", "", {"rize", "rise"}},
                   {"mean(V + V, 3)", "", {"name of an Input"}},
                   {"mean(V, 1)", "", {"2 or more"}}});
}

TEST(Units, AreConverted) {
  expect_values({{"V + 1[V]", "V", 1.5},
                 {"V^2 / 100[ohm]", "mW", 2.5},
                 {"V / 1[V]", "%", 50},
                 {"sin(30[degree])", "", 0.5},
                 {"sqrt(4[cm^2])", "m", 0.02},
                 {"exp(V / 1[V])", "", std::exp(0.5)},
                 {"2[kWh]", "MJ", 7.2},
                 {"1[mph]", "km/h", 1.609344},
                 {"(2[nm])^20 / (1[nm])^19", "nm", 0x1p20}});
  EXPECT_EQ(evaluate("V^2 / 100[ohm]", "").text, "0.002500(10) W");
  EXPECT_EQ(evaluate("1[g] / 1[L]", "").unit, "kg/m^3");
}

TEST(Units, MustFit) {
  expect_refusals({{"V + 1", "", {"dimensions differ"}},
                   {"V", "A", {"gives V", "in A"}},
                   {"log(V)", "", {"plain number"}},
                   {"V ^ (V / V)", "", {"exponent"}},
                   {"1[furlongz]", "", {"furlongz", "not a known unit"}},
                   {"1[500 mV]", "", {"not a known unit"}},
                   {"1[days since 2020-01-01]", "", {"not a known unit"}}});
}

TEST(Units, NeverSlipBy2Pi) {
  constexpr double turn = 2 * std::numbers::pi;
  expect_values({{"n", "rad/s", turn},
                 {"n / 1[turn]", "Hz", 1},
                 {"f * 1[turn]", "rpm", 3000},
                 {"2 * pi * f", "rad/s", 50 * turn},
                 {"2[N m] * n", "W", 2 * turn}});
  expect_refusals({{"n", "Hz", {"2π"}},
                   {"f", "rpm", {"2π"}},
                   {"f", "rad/s", {"2π"}},
                   {"n + f", "", {"2π"}},
                   {"n", "1/min", {"2π"}},
                   {"1 - n / f", "", {"2π"}},
                   {"n / f", "", {"2π"}}});
}

TEST(Temperature, PointsAndDifferences) {
  expect_values({{"T", "degF", 77},
                 {"T", "", 298.15},
                 {"T - F", "degC", 15},
                 {"T - F", "K", 15},
                 {"rise", "degF", 27},
                 {"absolute", "degC", 25},
                 {"(T + F + T) / 3", "degC", 20},
                 {"0.25 * T + 0.75 * F", "degC", 13.75},
                 {"T + dT", "degC", 30},
                 {"5[K] + T", "degC", 30},
                 {"T - -5[degC]", "K", 30},
                 {"T + 2[degC/V] * V", "degC", 26},
                 {"celsius(Tk)", "degC", 26.85},
                 {"T - celsius(Tk)", "K", -1.85},
                 {"kelvin(F)", "K", 283.15},
                 {"max(T, F)", "degC", 25},
                 {"0.1[1/degC] * (T - 0[degC])", "", 2.5},
                 {"dT", "delta_degC", 5},
                 {"T + rise / 3", "degC", 30}});
  EXPECT_TRUE(near(evaluate("T", "degF").u, 0.18));
}

TEST(Temperature, WhatIsAmbiguousIsRefused) {
  const Strings point{"kelvin(T)", "(T - 0[degC])"};
  const Strings kelvin{"delta_K", "celsius(x)"};
  const Strings result{"delta_degC", "celsius(x)"};
  expect_refusals({{"2 * T", "degC", point},
                   {"T + F", "degC", point},
                   {"T / F", "", point},
                   {"-T", "degC", point},
                   {"T^2", "", point},
                   {"abs(T)", "degC", point},
                   {"T * V", "", point},
                   {"T + 5[degC]", "degC", point},
                   {"5[K] - T", "K", point},
                   {"T", "delta_K", point},
                   {"absolute * 2[1/K]", "", point},
                   {"T * (V / V)", "degC", point},
                   {"T - Tk", "K", kelvin},
                   {"T - kelvin(F)", "K", kelvin},
                   {"T - (Tk + Tk) / 2", "K", kelvin},
                   {"Tk", "degC", result},
                   {"kelvin(T)", "degC", result},
                   {"dT", "degC", result},
                   {"V * 2[K/V]", "degC", result},
                   {"celsius(T)", "degC", {"absolute"}},
                   {"kelvin(T - F)", "K", {"difference"}}});
}

TEST(Units, ThoseOfEngineersThatUdunitsLacksOrReadsOtherwise) {
  for (const auto& [written, si, factor] :
       std::vector<std::tuple<const char*, const char*, double>>{
           {"kNm", "J", 1e3},
           {"mNm", "J", 1e-3},
           {"MWh", "J", 3.6e9},
           {"mAh", "C", 3.6},
           {"µε", "1", 1e-6},
           {"ue", "1", 1e-6},
           {"mV/V/strain", "1", 1e-3},
           {"kph", "m/s", 1 / 3.6},
           {"mV/gn", "V s^2/m", 1e-3 / 9.80665},
           {"mADC", "A", 1e-3},
           {"Vrms", "V", 1}}) {
    EXPECT_TRUE(near(scale_between(parse_unit(written), parse_unit(si)), factor)) << written;
  }
}

}  // namespace
}  // namespace leafwise::test
