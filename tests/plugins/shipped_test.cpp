#include <fmt/core.h>

#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

TEST(Sim, GivesItsValuesInTurn) {
  const Files files = volts(sim(channel(R"(values="1 10 100")", "")));
  EXPECT_EQ(measure(files, {.samples = 3}).at("y").value, 100);
  EXPECT_EQ(measure(files, {.samples = 5}).at("y").value, 10);
  EXPECT_TRUE(has(refusal(volts(sim(channel("", "")))), {"value=", "values="}));
  EXPECT_TRUE(has(refusal(volts(sim(channel(R"(value="1" noise="-1")", "")))), {"negative"}));
}

TEST(Sim, ItsNoiseIsAsLargeAsItSays) {
  const Files files = {{"dmm.xml", sim(channel(R"(value="0" noise="2")", ""))},
                       {"rig.xml", rig(R"x(<Input name="V" role="v" unit="V"/>
                          <Measurand name="square" expression="V^2"/>
                          <Measurand name="y" expression="mean(square, 5000)"/>)x")}};
  // The mean of 5000 squares scatters by √(2/5000), or 2 %.
  EXPECT_TRUE(near(measure(files).at("y").value, 4, 0.06));
}

Files replayed(const std::string& log, const std::string& source = R"(column="T")") {
  return {
      {"log.csv", log},
      {"logger.xml", fmt::format(R"(<TEDS><Plugin name="replay" file="log.csv"/>
             <Channel name="t" role="t" unit="degC"><Source {}/></Channel>
             <Channel name="p" role="p" unit="hPa"/></TEDS>)",
                                 source)},
      {"rig.xml", rig(R"(<Input name="t" role="t" unit="degC"/><Input name="p" role="p" unit="hPa"/>
             <Measurand name="T" unit="degC" expression="t"/><Measurand name="P" unit="hPa" expression="p"/>)")}};
}

TEST(Replay, PlaysARowForEachSampleInTheChannelsUnit) {
  const Files files = replayed("T (F),p [kPa]\n68,100\n,101\n9.9e37,102\n");
  EXPECT_TRUE(near(measure(files).at("T").value, 20));
  const Results second = measure(files, {.samples = 2});
  EXPECT_EQ(second.at("T").status, Status::missing);
  EXPECT_TRUE(near(second.at("P").value, 1010));
  EXPECT_EQ(measure(files, {.samples = 3}).at("T").status, Status::overload);
  EXPECT_TRUE(has(measure(files, {.samples = 4}).at("P").reason, {"ends after 3 rows"}));
}

TEST(Replay, RefusesAUnitThatDoesNotFit) {
  const std::string log = "T (V),p\n300,1\n";
  EXPECT_TRUE(has(measure(replayed(log)).at("T").reason, {"log.csv", "dimensions", "columnUnit"}));
  EXPECT_TRUE(near(measure(replayed(log, R"(column="T" columnUnit="K")")).at("T").value, 26.85));
}

TEST(Replay, ReadsARealWeatherStation) {
  const auto log = sample_data() / "loggers/campbell_toa5_cr1000.dat";
  if (!std::filesystem::exists(log)) {
    GTEST_SKIP() << lacking(log);
  }
  const Results last = measure(
      {{"station.xml", fmt::format(R"(<TEDS><Plugin name="replay" file="{}"/>
      <Channel name="AirPressure_Avg" role="p" unit="Pa"/><Channel name="Temperature_Avg" role="T" unit="K"/></TEDS>)",
                                   log.string())},
       {"rig.xml", rig(R"x(<Input name="p" role="p" unit="Pa"/><Input name="T" role="T" unit="K"/>
      <Measurand name="rho" expression="p / (287.05[J/(kg K)] * T)"/>)x")}},
      {.samples = 144});
  EXPECT_TRUE(near(last.at("rho").value, 96712.88 / (287.05 * 278.38143)));
}

Files chained(const std::string& source, const std::string& input_unit = "V") {
  Files files = volts(fmt::format(
      R"(<TEDS><Plugin name="chain"/>{}</TEDS>)",
      channel(source, fmt::format(R"(<Input name="x" role="x" unit="{}"/>)", input_unit))));
  files["x.xml"] = sim(R"(<Channel name="x" role="x" unit="V"><Source value="3"/>
                          <Accuracy><Total limit="0"/></Accuracy></Channel>)");
  return files;
}

/// Bajcsy's equations 1 and 2a to 2c: the gain, and A and B as fractions of the output.
struct ChainForm {
  const char* name;
  double gain;
  double a;
  double b;
};

TEST(Chain, EveryFormAtEveryCorrelation) {
  constexpr double k1 = 2;
  constexpr double k2 = 0.25;
  constexpr double d1 = 0.01;
  constexpr double d2 = 0.02;
  constexpr double loop = k1 * k2;
  for (const auto& [name, gain, a, b] :
       {ChainForm{"serial", loop, d1, d2},
        ChainForm{"parallel", k1 + k2, k1 * d1 / (k1 + k2), k2 * d2 / (k1 + k2)},
        ChainForm{"difference", k1 - k2, k1 * d1 / (k1 - k2), -k2 * d2 / (k1 - k2)},
        ChainForm{"negative-feedback", k1 / (1 + loop), d1 / (1 + loop), -loop * d2 / (1 + loop)},
        ChainForm{"positive-feedback", k1 / (1 - loop), d1 / (1 - loop), loop * d2 / (1 - loop)}}) {
    for (const int r : {-1, 0, 1}) {
      Files files = chained(fmt::format(R"(form="{}" gains="2 0.25" errors="1% 2 %")", name), "mV");
      files["rig.xml"] =
          rig(fmt::format(R"(<Input name="V" role="v" unit="V"/><Measurand name="y" expression="V"/>
                                            <Correlation between="v:k1" and="dmm/v/k2" r="{}"/>)",
                          r));
      const Measured y = measure(files).at("y");
      EXPECT_TRUE(near(y.value, 3 * gain)) << name;
      EXPECT_NEAR(y.u / y.value, r == 0 ? std::hypot(a, b) : std::abs(a + (r * b)), 1e-12)
          << name << r;
    }
  }
}

TEST(Chain, ASingularLoopIsInvalid) {
  for (const char* gains : {"2 0.5", "49 0.02040816326530612"}) {
    EXPECT_EQ(measure(chained(fmt::format(R"(form="positive-feedback" gains="{}" errors="1% 1%")",
                                          gains)))
                  .at("y")
                  .status,
              Status::invalid);
  }
}

TEST(Chain, RefusesWhatDoesNotFit) {
  EXPECT_TRUE(has(refusal(chained(R"(form="series" gains="1")")), {"series", "serial"}));
  EXPECT_TRUE(has(refusal(chained(R"(form="difference" gains="1 2 3")")), {"two gains"}));
  EXPECT_TRUE(
      has(refusal(chained(R"(form="serial" gains="1 2" errors="1%")")), {"one error for each"}));
  EXPECT_TRUE(has(refusal(chained(R"(form="serial" gains="1" errors="-1%")")), {"negative"}));
  EXPECT_EQ(measure(chained(R"(form="serial" gains="1 2 3")")).at("y").codes,
            Strings{"no_uncertainty"});
}

TEST(Chain, MonteCarloPassesThroughItExactly) {
  const MeasureOptions options{.monte_carlo = {{.trials = 1'000'000}}};
  const Measured module =
      measure(chained(R"(form="positive-feedback" gains="3 0.3" errors="1% 1%")"), options).at("y");
  const Measured written =
      measure({{"rig.xml", rig(R"x(<Quantity name="k1" value="3" standard="1%"/>
      <Quantity name="k2" value="0.3" standard="1%"/><Measurand name="y" expression="3 * k1 / (1 - k1 * k2)"/>)x")}},
              options)
          .at("y");
  // The linear interval is 90 ± 24. The true one is skewed, and its ends scatter by about 0.06 %.
  EXPECT_TRUE(near(module.monte_carlo.symmetric.low, written.monte_carlo.symmetric.low, 0.003));
  EXPECT_TRUE(near(module.monte_carlo.symmetric.high, written.monte_carlo.symmetric.high, 0.003));
  EXPECT_GT(module.monte_carlo.symmetric.high, module.value + (1.25 * module.expanded));
  EXPECT_EQ(module.monte_carlo.validates, false);
}

}  // namespace
}  // namespace leafwise::test
