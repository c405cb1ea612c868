#include <fmt/core.h>

#include <sstream>

#include "common/text/file.hpp"
#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "common/thermometry/its90.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

struct Signal {
  const char* name;
  double value;
  const char* unit;
  double u = 0;
};

Files module(const char* plugin, const std::string& source, const std::vector<Signal>& signals,
             const char* unit = "degC") {
  std::string channels;
  std::string inputs;
  for (const auto& [name, value, its_unit, u] : signals) {
    channels += fmt::format(
        R"(<Channel name="{0}" role="{0}" unit="{1}"><Source value="{2}"/><Accuracy><Total standard="{3}"/></Accuracy></Channel>)",
        name, its_unit, value, u);
    inputs += fmt::format(R"(<Input name="{0}" role="{0}" unit="{1}"/>)", name, its_unit);
  }
  return {
      {"daq.xml", sim(channels)},
      {"probe.xml",
       fmt::format(
           R"(<TEDS><Plugin name="{}"/><Channel name="t" role="t" unit="{}"><Source {}/>{}</Channel></TEDS>)",
           plugin, unit, source, inputs)},
      {"rig.xml",
       rig(fmt::format(
           R"(<Input name="t" role="t" unit="{0}"/><Measurand name="y" unit="{0}" expression="t"/>)",
           unit))}};
}

Measured thermocouple_at(const char* type, double emf, const char* more = "") {
  return measure(module("thermocouple", fmt::format(R"(type="{}" {})", type, more),
                        {{"emf", emf, "mV"}, {"cj", 0, "degC"}}))["y"];
}

/// A row holds eleven entries, which below zero run downwards.
std::map<int, double> read_nist_table(char type) {
  std::istringstream file(
      text::read_file(sample_data() / text::lower(fmt::format("its90/type_{}.tab", type))));
  std::map<int, double> table;
  int direction = 1;
  for (std::string line; std::getline(file, line) && !line.starts_with('*');) {
    const Strings cells = text::words(line);
    if (cells.size() == 12 && cells[0].ends_with('C')) {
      direction = std::stoi(cells[2]);
    } else if (!cells.empty() && text::try_number(cells[0], text::DecimalMark::point)) {
      for (int i = 1; i < std::ssize(cells); ++i) {
        table[std::stoi(cells[0]) + (direction * (i - 1))] = std::stod(cells[i]);
      }
    }
  }
  return table;
}

TEST(Thermocouple, EveryEntryOfNistsTablesBothWays) {
  if (!std::filesystem::exists(sample_data() / "its90")) {
    GTEST_SKIP() << lacking(sample_data());
  }
  std::size_t entries = 0;
  for (const char type : thermocouple::letters) {
    const auto reference = [&](sdk::Dual t) { return thermocouple::emf(type, t); };
    const auto range = thermocouple::rising_range(type);
    for (const auto& [t, emf] : read_nist_table(type)) {
      ++entries;
      ASSERT_NEAR(reference(t).value, emf, 0.000500001) << type << t;
      if (t > range.low + 1 && t < range.high - 1) {
        const double found = thermometry::invert(reference, emf, range);
        ASSERT_NEAR(found, t, 0.00056 / reference(sdk::Dual(t, 1)).slope) << type << t;
        ASSERT_NEAR(reference(found).value, emf, 1e-7) << type << t;
      }
    }
  }
  EXPECT_EQ(entries, 12026);
}

// NIST's table at 400 °C.
TEST(Thermocouple, EveryType) {
  for (const auto& [type, emf] : Components{{"B", 0.787},
                                            {"E", 28.946},
                                            {"J", 21.848},
                                            {"K", 16.397},
                                            {"N", 12.974},
                                            {"R", 3.408},
                                            {"S", 3.259},
                                            {"T", 20.8719}}) {
    EXPECT_NEAR(thermocouple_at(type.c_str(), emf).value, 400, 0.13) << type;
  }
}

// Type K has 1.000 mV and 40.5 µV/K at 25 °C, and 16.397 mV and 42.2 µV/K at 400 °C.
TEST(Thermocouple, TheColdJunctionAddsItsEmfAndNotItsTemperature) {
  Measured y = measure(module("thermocouple", R"(type="K" class="1")",
                              {{"emf", 15397, "uV", 10}, {"cj", 298.15, "K", 0.5}}, "degF"))["y"];
  EXPECT_NEAR(y.value, 752, 0.04);
  EXPECT_TRUE(near(y.components["daq/emf/total"], 1.8 * 10 / 42.2, 2e-3));
  EXPECT_TRUE(near(y.components["daq/cj/total"], 1.8 * 0.5 * 40.5 / 42.2, 2e-3));
  EXPECT_TRUE(near(y.components["probe/t/tolerance"], 1.8 * 1.6 / root3, 1e-4));
}

TEST(Thermocouple, AClassHoldsOnlyOnItsRange) {
  EXPECT_TRUE(near(thermocouple_at("K", 4.096, R"(class="2")").u, 2.5 / root3));
  EXPECT_TRUE(near(thermocouple_at("T", -3.379, R"(class="3")").u, 1.5 / root3, 1e-3));
  EXPECT_TRUE(near(thermocouple_at("S", 9.587, R"(class="1")").u, 1 / root3));
  EXPECT_TRUE(near(thermocouple_at("S", 15.582, R"(class="1")").u, 2.2 / root3, 1e-3));
  EXPECT_TRUE(has(thermocouple_at("K", -3.554, R"(class="1")").reason,
                  {"probe/t", "its class, -40 to 1000 °C"}));
  EXPECT_EQ(thermocouple_at("K", 60).status, Status::invalid);
  EXPECT_EQ(thermocouple_at("B", -0.001).status, Status::invalid);
  EXPECT_EQ(thermocouple_at("K", 1).codes, Strings{"no_uncertainty"});
  EXPECT_TRUE(has(refusal(module("thermocouple", R"(type="J" class="3")",
                                 {{"emf", 1, "mV"}, {"cj", 0, "degC"}})),
                  {"type J"}));
  EXPECT_TRUE(has(refusal(module("thermocouple", R"(type="J")", {{"emf", 1, "mV"}})),
                  {"the input cj is missing"}));
}

TEST(Thermocouple, ASharedColdJunctionAllButCancelsInADifference) {
  auto results = measure_folder(source_dir() / "examples/thermocouples");
  const double alone = results["T_in"].components.at("block/t/tolerance");
  EXPECT_TRUE(near(alone, 0.2 / root3 * 40.5 / 41.4, 3e-3));
  EXPECT_LT(std::abs(results["drop"].components.at("block/t/tolerance")), 0.01 * alone);
  EXPECT_NEAR(results["drop"].value, 20, 0.03);
}

// The table of IEC 60751.
TEST(Rtd, InvertsCallendarVanDusenOnBothSidesOfZero) {
  for (const auto& [t, ohms] : std::map<int, double>{
           {-200, 18.5201}, {-100, 60.256}, {0, 100}, {100, 138.5055}, {850, 390.4811}}) {
    EXPECT_NEAR(
        measure(module("rtd", R"(r0="1 kohm")", {{"resistance", 10 * ohms, "ohm"}}))["y"].value, t,
        1e-3);
  }
  const auto at = [](double ohms, const char* source) {
    return measure(module("rtd", source, {{"resistance", ohms, "ohm", 0.01}}))["y"];
  };
  EXPECT_TRUE(
      near(at(138.5055, R"(r0="100" class="A")").components,
           {{"probe/t/tolerance", 0.35 / root3}, {"daq/resistance/total", 0.01 / 0.37928}}));
  EXPECT_EQ(at(60.256, R"(r0="100" class="B")").status, Status::invalid);
  EXPECT_NEAR(at(60.256, R"(r0="100" class="B" element="wire")").components["probe/t/tolerance"],
              0.8 / root3, 1e-5);
  EXPECT_EQ(at(1100, R"(r0="100")").status, Status::invalid);
  EXPECT_TRUE(has(refusal(module("rtd", R"(r0="100" a="3.9083")", {{"resistance", 100, "ohm"}})),
                  {"powers of ten"}));
}

TEST(Rtd, TheFunctionHasTheSameTableAndTheSameRange) {
  const auto at = [](double ohms) {
    return measure({{"rig.xml", rig(fmt::format(R"x(
      <Quantity name="R" value="{}" standard="0.01"/><Quantity name="A" value="3.9083e-3" standard="1e-7"/>
      <Quantity name="B" value="-5.775e-7" standard="1e-9"/><Quantity name="C" value="-4.183e-12" standard="1e-13"/>
      <Measurand name="y" unit="degC" expression="rtd(R / 100, A, B, C)"/>)x",
                                                ohms))}})["y"];
  };
  for (const auto& [t, ohms] : std::map<int, double>{{-200, 18.5201}, {0, 100}, {850, 390.4811}}) {
    EXPECT_NEAR(at(ohms).value, t, 1e-3);
  }
  // At −100 °C, W = 0.6025584 and dW/dt = A − 200·B − 7·10⁶·C.
  const double slope = 3.9083e-3 + 1.155e-4 + 2.9281e-5;
  EXPECT_TRUE(near(at(60.25584).components, {{"R", 1e-4 / slope},
                                             {"A", 100 * 1e-7 / slope},
                                             {"B", -1e4 * 1e-9 / slope},
                                             {"C", -2e8 * 1e-13 / slope}}));
  for (const double ohms : {0.05, 18.51, 390.5, 1100.0}) {
    EXPECT_EQ(at(ohms).status, Status::invalid) << ohms;
    EXPECT_TRUE(has(at(ohms).reason, {"-200 to 850"}));
    EXPECT_EQ(measure(module("rtd", R"(r0="100")", {{"resistance", ohms, "ohm"}}))["y"].status,
              Status::invalid);
  }
}

TEST(Rtd, MonteCarloKeepsItsTrialsAtTheEdgeOfAClass) {
  const Files ice = module("rtd", R"(r0="100" class="AA")", {{"resistance", 99.999, "ohm", 0.05}});
  const Measured y = measure(ice, {.monte_carlo = MonteCarloOptions{.trials = 100'000}})["y"];
  EXPECT_EQ(y.monte_carlo.failed, 0);
  EXPECT_NEAR(y.monte_carlo.u, std::hypot(0.05 / 0.39083, 0.1 / root3), 2e-3);
}

TEST(Thermistor, BetaWithItsTolerances) {
  const double t = 323.15;
  const double log_ratio = 3950 * ((1 / t) - (1 / 298.15));
  const double slope = t * t / 3950;
  const Measured y = measure(
      module("thermistor",
             R"(beta="3950" r0="10 kohm" r0Tolerance="1%" betaTolerance="2 %" tolerance="0.1 K")",
             {{"resistance", 10 * std::exp(log_ratio), "kohm"}}))["y"];
  EXPECT_TRUE(near(y.value, 50));
  EXPECT_TRUE(near(y.components, {{"probe/t/r0", slope * 0.01 / root3},
                                  {"probe/t/beta", slope * log_ratio * 0.02 / root3},
                                  {"probe/t/tolerance", 0.1 / root3}}));
}

// The usual coefficients of a thermistor with 10 kΩ at 25 °C and 32,650 Ω at 0 °C.
TEST(Thermistor, SteinhartHart) {
  const std::string source = R"(a="1.129241e-3" b="2.341077e-4" c="8.775468e-8")";
  const auto at = [&](double ohms) {
    return measure(module("thermistor", source, {{"resistance", ohms, "ohm"}}))["y"];
  };
  EXPECT_NEAR(at(10000).value, 25, 0.005);
  EXPECT_NEAR(at(32650).value, 0, 0.005);
  EXPECT_EQ(at(0).status, Status::invalid);
  EXPECT_TRUE(has(at(0.1).reason, {"short circuit"}));
  EXPECT_TRUE(
      has(refusal(module("thermistor", source + R"( beta="3950")", {{"resistance", 1, "ohm"}})),
          {"either"}));
  EXPECT_TRUE(
      has(refusal(module("thermistor", source + R"( r0Tolerance="1")", {{"resistance", 1, "ohm"}})),
          {"percentage"}));
}

}  // namespace
}  // namespace leafwise::test
