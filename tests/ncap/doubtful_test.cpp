// Input with two readings warns, and sound input does not.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/batch.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

Measured of_bench(const std::string& expression, const std::string& unit) {
  std::string body;
  for (const auto& [name, value, own] : {std::tuple("a", 30.0, "deg"),
                                         {"RH", 50, "%RH"},
                                         {"p", 40, "%"},
                                         {"c", 420, "ppm"},
                                         {"r", 11, "mm"},
                                         {"L", 2, "m"},
                                         {"U", 2, "V"},
                                         {"n", 600, "rpm"},
                                         {"M", 5, "N m"},
                                         {"f", 600, "1/min"},
                                         {"F", 1000, "N"},
                                         {"al", 11.5, "ppm/K"},
                                         {"t", 60, "s"},
                                         {"Vd", 10, "cm^3"},
                                         {"Vr", 10, "cm^3/rev"},
                                         {"dp", 2, "bar"},
                                         {"Q", 36, "m^3/h"},
                                         {"rho", 998, "kg/m^3"},
                                         {"T", 30, "degC"},
                                         {"e", 0.2, "degC"},
                                         {"x", 0.5, ""},
                                         {"fuel", 3, "gal"}}) {
    body += fmt::format(R"(<Quantity name="{}" value="{}" unit="{}" standard="0.001"/>)", name,
                        value, own);
  }
  body += fmt::format(R"(<Measurand name="net" unit="degC" expression="T - e"/>
      <Measurand name="percent" expression="r / 10[mm] * 100"/>
      <Measurand name="amplified" unit="V" expression="1000 * U"/>
      <Measurand name="y" unit="{}" expression="{}"/>)",
                      unit, expression);
  return measure({{"rig.xml", rig(body)}}).at("y");
}

using Formulas = std::initializer_list<std::pair<const char*, const char*>>;

TEST(Doubtful, AreFormulasFromASpreadsheet) {
  for (const auto& [expression, unit] : Formulas{{"ln(RH / 100)", ""},
                                                 {"0.01 * RH * dp", "kPa"},
                                                 {"1 - p / 100", ""},
                                                 {"p / 100 + 1", ""},
                                                 {"c * 1e-6 * L", "m"},
                                                 {"100 * r / L", "%"},
                                                 {"100 * x - 100", "%"},
                                                 {"percent", "%"},
                                                 {"atan(x) * 180 / pi", "deg"},
                                                 {"asin(x) * 57.3", "deg"},
                                                 {"sin(a / 57.3)", ""},
                                                 {"U * 1000", "mV"},
                                                 {"Q / 3600 * rho", "g/s"},
                                                 {"(r / 1000)^2", "m^2"},
                                                 {"90 - a", "deg"},
                                                 {"cos(a + 120)", ""},
                                                 {"90 - acos(x)", "deg"},
                                                 {"100 - p", "%"},
                                                 {"min(p, 100)", "%"},
                                                 {"c - 400", "ppm"},
                                                 {"L * sin(30)", "m"},
                                                 {"20 * log(x)", ""},
                                                 {"1 / n", "ms"},
                                                 {"60 / n", "s"},
                                                 {"n * t", "1"},
                                                 {"n * Vd", "L/min"},
                                                 {"dp * Vd * n", "W"},
                                                 {"net", "degF"},
                                                 {"net", "K"},
                                                 {"net", ""},
                                                 {"T - e", "degF"},
                                                 {"T + 273.15[K]", "K"},
                                                 {"celsius(U / 80[mV/K])", "degC"},
                                                 {"M * f", "W"},
                                                 {"M * f / 9550", "kW"},
                                                 {"M * f * pi / 30", "W"},
                                                 {"f", "rad/s"},
                                                 {"r * n", "mm/min"},
                                                 {"5 * rho * n^3 * r^5", "W"},
                                                 {"6.2832 * M * n", "W"},
                                                 {"360 * t / 1200[s]", "deg"},
                                                 {"rho * 1[gn] * Q * L / 3.6e6", "kW"},
                                                 {"F / (pi * (r / 1000)^2 / 4)", "MPa"},
                                                 {"pi * (r / 2000)^2", "m^2"},
                                                 {"L * al * 1e-6 * (T - 20[degC])", "um"},
                                                 {"200 * (L - r) / (L + r)", "%"},
                                                 {"min(x * 1,5, 10)", ""},
                                                 {"fuel", "L"},
                                                 {"fuel + Vd", "gal"},
                                                 {"2[gal] / t", "L/s"}}) {
    EXPECT_EQ(of_bench(expression, unit).codes, Strings{"doubtful"})
        << expression << " in " << unit;
  }
}

TEST(Doubtful, AreNotSoundFormulas) {
  for (const auto& [expression, unit] : Formulas{{"ln(RH)", ""},
                                                 {"1 - p", "%"},
                                                 {"100[%] - p", "%"},
                                                 {"r / 1000", "mm"},
                                                 {"r / L - 1", "%"},
                                                 {"2 + 3 * c", ""},
                                                 {"100[1] * x", "%"},
                                                 {"amplified", "mV"},
                                                 {"U * 1000", "kV"},
                                                 {"atan(x)", "deg"},
                                                 {"atan(x) * 180 / pi", ""},
                                                 {"90[deg] - a", "deg"},
                                                 {"pi / 2 - a", "deg"},
                                                 {"1 - a^2 / 2", ""},
                                                 {"max(a, 0)", "deg"},
                                                 {"20 * log10(x)", ""},
                                                 {"10 * ln(x)", ""},
                                                 {"M * n", "W"},
                                                 {"n * r", "m/s"},
                                                 {"n^2 * r", "m/s^2"},
                                                 {"n", "rad/s"},
                                                 {"n", ""},
                                                 {"n * t", "deg"},
                                                 {"sin(n * t / 1e4)", ""},
                                                 {"1[turn] / n", "ms"},
                                                 {"n * Vr", "L/min"},
                                                 {"n / 1[turn] * Vd", "L/min"},
                                                 {"T - e", "K"},
                                                 {"net", "degC"},
                                                 {"net", "delta_degF"},
                                                 {"T - net", "degF"},
                                                 {"fuel / t", "gal/min"},
                                                 {"T - 20[degC]", "degF"},
                                                 {"0[degC] + U / 80[mV/K]", "degC"},
                                                 {"celsius(U / 8[mV/K])", "degC"},
                                                 {"f * Vd", "L/min"},
                                                 {"f", "Hz"},
                                                 {"4 * F / (pi * r^2)", "MPa"},
                                                 {"pi * r^2 / 4", "mm^2"},
                                                 {"pi * (r / 2)^2", "m^2"},
                                                 {"max(x, 1, 2)", ""},
                                                 {"(r + 2 * r) / 10", "cm"}}) {
    EXPECT_EQ(of_bench(expression, unit).codes, Strings{}) << expression << " in " << unit;
  }
}

TEST(Doubtful, SaysHowItWasReadAndLeavesAConstantExact) {
  const Measured zenith = of_bench("90 - a", "deg");
  EXPECT_TRUE(has(zenith.warnings.at(0).message, {"read as 90[rad]", "90[deg]"}));
  const Measured power = of_bench("L^(2[%] + 1.98)", "m^2");
  EXPECT_EQ(power.codes, Strings{"doubtful"});
  EXPECT_TRUE(near(power.value, 4));
}

Measured of_size(const std::string& value, const std::string& unit, const std::string& size) {
  return measure({{"rig.xml",
                   rig(fmt::format(R"(<Quantity name="q" value="{0}" unit="{1}" standard="{2}"/>
                                      <Measurand name="y" unit="{1}" expression="q"/>)",
                                   value, unit, size))}})
      .at("y");
}

TEST(Doubtful, SizesTakeTheReadingThatEngineersMean) {
  for (const auto& [unit, size, u, is_doubtful] :
       std::initializer_list<std::tuple<const char*, const char*, double, bool>>{
           {"deg", "2'30&quot;", 2.5 / 60, false},
           {"deg", "1° 30' 36&quot;", 1.51, false},
           {"degC", "0.9 degrees fahrenheit", 0.5, false},
           {"percent", "50 ppm + 3% of reading", 0.305, false},
           {"mg/kg", "1% of reading", 0.1, false},
           {"kg/m^3", "5 ppm", 5e-5, false},
           {"mV/V", "50 ppm", 5e-4, false},
           {"g/kg", "50 ppm", 0.05, true},
           {"mg/L", "0.2 ppm", 0.2, true},
           {"V", "1 mV (95 %)", 1e-3, true},
           {"V", "35 ppm + 5 ppm", 4e-4, true}}) {
    const Measured y = of_size("10", unit, size);
    EXPECT_TRUE(near(y.u, u)) << size;
    EXPECT_EQ(y.codes, is_doubtful ? Strings{"doubtful"} : Strings{}) << size;
  }
}

TEST(Doubtful, IsATermOnlyOnItsOwnRange) {
  const std::string accuracy = R"(<Accuracy><Range upTo="1"><Offset limit="0.1%"/></Range>
      <Range upTo="10"><Offset limit="0.1% of range"/></Range></Accuracy>)";
  EXPECT_EQ(measure(volts(sim(channel(R"(value="0.5")", accuracy)))).at("y").codes,
            Strings{"doubtful"});
  EXPECT_EQ(measure(volts(sim(channel(R"(value="5")", accuracy)))).at("y").codes, Strings{});
}

TEST(Doubtful, DegreesInWordsStillOpenAsTheDifferenceThatTheyWere) {
  const Measured y = measure({{"rig.xml", rig(R"(
      <Quantity name="dT" value="2" unit="degrees celsius" standard="0.1"/>
      <Measurand name="y" unit="um" expression="1[m] * 11.5e-6[1/K] * dT"/>)")}})
                         .at("y");
  EXPECT_TRUE(near(y.value, 23));
  EXPECT_EQ(y.codes, Strings{"doubtful"});
}

TEST(Doubtful, AreLimitsWithoutAUnitAndAProbabilityInTheWrongPlace) {
  const auto codes = [](const char* of_rig, const char* size, const char* of_result) {
    return measure({{"rig.xml", fmt::format(R"(<Rig {}><Quantity name="x" value="10" unit="mm" {}/>
        <Measurand name="y" expression="x" {}/></Rig>)",
                                            of_rig, size, of_result)}})
        .at("y")
        .codes;
  };
  EXPECT_EQ(codes("", R"(limit="1")", R"(upper="5")"), Strings{"doubtful"});
  EXPECT_EQ(codes("", R"(limit="1")", R"(upper="5" unit="m")"), Strings{});
  EXPECT_EQ(codes("", R"(expanded="1" k="95")", ""), Strings{"doubtful"});
  EXPECT_EQ(codes(R"(probability="5%")", R"(limit="1")", R"(upper="5" unit="m")"),
            Strings{"doubtful"});
}

TEST(Doubtful, DigitsInGroupsAreJoined) {
  for (const auto& [readings, mean, is_doubtful] :
       std::initializer_list<std::tuple<const char*, double, bool>>{
           {"100.000 12 100.000 15 100.000 09", 100.00012, true},
           {"999.98 1 000.02 1 000.03", 1000.01, true},
           {"100 000 100 002 100 004", 100002, true},
           {"0.999 998 1 1.000 001 9", 1.0, true},
           {"0.998 1 1.002", 1, false},
           {"101 102 103 104", 102.5, false},
           {"0.125 0 -0.250 0.125", 0, false}}) {
    const Measured y =
        measure({{"rig.xml", rig(fmt::format(R"(<Observations><Series name="m">{}</Series>
        </Observations><Measurand name="y" expression="m"/>)",
                                             readings))}})
            .at("y");
    EXPECT_NEAR(y.value, mean, 1e-9) << readings;
    EXPECT_EQ(y.codes, is_doubtful ? Strings{"doubtful"} : Strings{}) << readings;
  }
}

TEST(Doubtful, IsAUnitInARoleOrInALog) {
  const auto files = [](const std::string& wanted) {
    return Files{{"tank.xml", R"(<TEDS><Plugin name="replay" file="log.csv"/>
                     <Channel name="v" role="v" unit="L"><Accuracy><Total limit="1"/></Accuracy></Channel></TEDS>)"},
                 {"rig.xml", rig(fmt::format(R"(<Input name="v" role="v" unit="{0}"/>
                     <Measurand name="y" unit="{0}" expression="v"/>)",
                                             wanted))}};
  };
  EXPECT_EQ(batch(files("gal"), "v [L]\n1\n").rows.at(0).at("y.warnings"), "doubtful");
  EXPECT_EQ(batch(files("L"), "v [gal]\n1\n").rows.at(0).at("y.warnings"), "doubtful");
  EXPECT_EQ(batch(files("L"), "v [mL]\n1\n").rows.at(0).at("y.warnings"), "");
  Files replayed = files("L");
  replayed["log.csv"] = "v [gal]\n1\n";
  EXPECT_EQ(measure(replayed).at("y").codes, Strings{"doubtful"});
}

}  // namespace
}  // namespace leafwise::test
