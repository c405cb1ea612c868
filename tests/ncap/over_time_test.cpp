#include <fmt/core.h>

#include "tests/support/expect.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

Files series(const std::string& values, const std::string& terms, const std::string& measurands) {
  return {
      {"dmm.xml", sim(channel("values=\"" + values + '"', "<Accuracy>" + terms + "</Accuracy>"))},
      {"rig.xml", rig(R"(<Input name="V" role="v" unit="V"/>)" + measurands)}};
}

std::string measurand(const char* name, const char* expression) {
  return fmt::format(R"(<Measurand name="{}" expression="{}"/>)", name, expression);
}

TEST(Mean, IsOfTheLastSamplesAndMissingBefore) {
  const Files files = series("1 2 6 10", R"(<Offset standard="1"/>)", measurand("y", "mean(V, 3)"));
  EXPECT_TRUE(has(measure(files, {.samples = 2}).at("y").reason, {"only 2"}));
  EXPECT_EQ(measure(files).at("y").value, 3);
  EXPECT_TRUE(near(measure(files, {.samples = 4}).at("y").components,
                   {{"V/scatter#mean3", 4 / root3}, {"dmm/v/offset", 1}}));
}

TEST(Mean, AnUnknownErrorShrinksNotEvenWhereItsSignTurns) {
  const Files files = series("-1 1", R"(<Total standard="0.001"/>)",
                             measurand("s", "V^2") + measurand("y", "mean(s, 2)"));
  EXPECT_TRUE(near(measure(files).at("y").u, 0.002));
}

TEST(Mean, DeclaredNoiseIsAFloorAndKeepsItsCorrelations) {
  const Results results =
      measure(series("5 5.01 5 5.01", R"(<Noise standard="0.2" dof="30"/>)",
                     measurand("twice", "2 * V") + measurand("one", "mean(V, 4)") +
                         measurand("none", "mean(twice, 4) - 2 * one")));
  EXPECT_TRUE(near(results.at("one").u, 0.1));
  EXPECT_TRUE(near(results.at("one").dof, 30));
  EXPECT_LT(results.at("none").u, 1e-7);
}

TEST(Mean, MeansOfOneWindowAreAnEnsemble) {
  // GUM H.2, from live readings.
  const Measured z =
      measure({{"daq.xml", sim(R"(
      <Channel name="v" role="v" unit="V"><Source values="5.007 4.994 5.005 4.990 4.999"/></Channel>
      <Channel name="i" role="i" unit="mA"><Source values="19.663 19.639 19.640 19.685 19.678"/></Channel>)")},
               {"rig.xml",
                rig(R"(<Input name="V" role="v" unit="V"/><Input name="I" role="i" unit="A"/>)" +
                    measurand("Z", "mean(V, 5) / mean(I, 5)"))}})
          .at("Z");
  EXPECT_EQ(z.text, "254.26(24) ohm");
  EXPECT_TRUE(near(z.u, 0.23633613008237758));
  EXPECT_TRUE(near(z.dof, 4));
}

TEST(Mean, StartsAgainWhenAnotherChannelServes) {
  Files files = volts(sim(channel(R"(values="1 1 50 50 50")", "", R"(priority="1" high="10")")),
                      "mean(V, 3)");
  files["spare.xml"] = sim(channel(R"(value="7")", ""));
  EXPECT_EQ(measure(files, {.samples = 4}).at("y").status, Status::missing);
  EXPECT_EQ(measure(files, {.samples = 5}).at("y").value, 7);
}

TEST(Mean, KeepsTheStatusAndWarningsOfItsSamples) {
  EXPECT_EQ(measure(volts(sim(channel(R"(values="50 1")", "", R"(high="10")")), "mean(V, 2)"))
                .at("y")
                .status,
            Status::out_of_range);
  EXPECT_EQ(measure(series("1 2 3 4 5 6 7 8 9 10", R"(<Offset standard="1"/>)",
                           measurand("y", "mean(V, 10)")))
                .at("y")
                .codes,
            Strings{"autocorrelated"});
  const Measured square = measure(series("0", R"(<Offset standard="1"/>)",
                                         measurand("s", "V^2") + measurand("y", "mean(s, 2)")),
                                  {.monte_carlo = {{.trials = 1000}}})
                              .at("y");
  EXPECT_EQ(square.codes, Strings{"nonlinear"});
  EXPECT_FALSE(square.monte_carlo.validates.has_value());
}

TEST(First, IsTheFirstGoodSample) {
  const Files files = volts(sim(channel(R"(values="50 2 5")", "", R"(high="10")")), "V - first(V)");
  EXPECT_EQ(measure(files).at("y").status, Status::missing);
  EXPECT_EQ(measure(files, {.samples = 3}).at("y").value, 3);
}

TEST(First, ATareDoesNotAverageDown) {
  const Measured y =
      measure(series("1 4 4 4 4", R"(<Noise standard="0.2"/><Offset standard="9"/>)",
                     measurand("net", "V - first(V)") + measurand("y", "mean(net, 4)")),
              {.samples = 5})
          .at("y");
  EXPECT_EQ(y.value, 3);
  EXPECT_TRUE(near(y.components, {{"dmm/v/noise#first", -0.2}, {"net/scatter#mean4", 0.1}}));
}

TEST(First, OfAMeanWaitsForIt) {
  const Files files = series("1 3 9", R"(<Offset standard="1"/>)",
                             measurand("m", "mean(V, 2)") + measurand("y", "first(m)"));
  EXPECT_EQ(measure(files).at("y").value, 2);
  EXPECT_TRUE(near(measure(files, {.samples = 3}).at("y").components,
                   {{"V/scatter#mean2#first", 1}, {"dmm/v/offset", 1}}));
}

Measured of_two_meters(const char* b_values, const char* term, const std::string& more,
                       const char* expression) {
  const auto meter = [&](const char* name, const char* values) {
    return sim(fmt::format(
        R"(<Channel name="v" role="{}" high="10"><Source values="{}"/><Accuracy>{}</Accuracy></Channel>)",
        name, values, term));
  };
  return measure({{"a.xml", meter("a", "1")},
                  {"b.xml", meter("b", b_values)},
                  {"rig.xml", rig(R"(<Input name="a" role="a"/><Input name="b" role="b"/>)" + more +
                                  measurand("y", expression))}},
                 {.samples = 2})
      .at("y");
}

TEST(Copies, ShareALabelOrCorrelationOnlyWithinTheSameSamples) {
  const char* global = R"(<Linearity label="room" standard="1"/>)";
  EXPECT_EQ(of_two_meters("1", global, "", "first(a) - first(b)").u, 0);
  EXPECT_TRUE(near(of_two_meters("50 1", global, "", "first(a) - first(b)").u, root2));
  EXPECT_EQ(of_two_meters("50 1", global, "", "first(a) + first(b)").codes,
            Strings{"correlation_unknown"});
  EXPECT_TRUE(near(of_two_meters("1", global, "", "a - mean(b, 2)").u, root2));
  const char* own = R"(<Linearity standard="1"/>)";
  const std::string half = R"(<Correlation between="a:linearity" and="b:linearity" r="0.5"/>)";
  EXPECT_TRUE(near(of_two_meters("1", own, half, "mean(a, 2) + mean(b, 2)").u, root3));
  EXPECT_TRUE(near(of_two_meters("1", own, half, "a + mean(b, 2)").u, root2));
}

TEST(Mean, OfAMeanShrinksNothingThatItShouldNot) {
  const std::string nested = measurand("m", "mean(V, 10)") + measurand("y", "mean(m, 10)");
  EXPECT_TRUE(
      near(measure(series("5", R"(<Linearity standard="0.02"/>)", nested)).at("y").components,
           {{"dmm/v/linearity#mean10#mean10", 0.02}}));
  // The 19 readings have the weights 1, 2 … 10 … 2, 1 in 100, whose squares add up to 0.067.
  EXPECT_GE(measure(series("5", R"(<Noise standard="0.1"/>)", nested)).at("y").u,
            0.1 * std::sqrt(0.067));
}

TEST(Mean, OverlappingMeansShareTheirNoise) {
  // Two readings have the weight 1/4 + 1/2, and two have 1/4.
  EXPECT_TRUE(near(
      measure(series("5", R"(<Noise standard="1"/>)", measurand("y", "mean(V, 4) + mean(V, 2)")))
          .at("y")
          .u,
      std::sqrt(1.25)));
}

Measured of_log(const std::string& log, const char* term, const std::string& more,
                std::size_t samples) {
  return measure(
             {{"log.csv", log},
              {"d.xml",
               fmt::format(
                   R"(<TEDS><Plugin name="replay" file="log.csv"/><Channel name="a" role="a"><Accuracy>{0}</Accuracy></Channel>
                               <Channel name="b" role="b"><Accuracy>{0}</Accuracy></Channel></TEDS>)",
                   term)},
              {"rig.xml", rig(R"(<Input name="a" role="a"/><Input name="b" role="b"/>)" + more)}},
             {.samples = samples})
      .at("y");
}

TEST(Mean, AGapInOneChannelDoesNotUndoWhatIsShared) {
  const std::string sum = measurand("y", "mean(a, 4) + mean(b, 4)");
  EXPECT_TRUE(
      near(of_log("a,b\n1,1\n1,1\n1,\n1,1\n1,1\n", R"(<Total label="ref" standard="1"/>)", sum, 5)
               .components,
           {{"ref#mean4", 2}}));
  // Both means are of 1, 3, 1, 3 in some order, with u = 1/√3, and three samples are common.
  EXPECT_TRUE(near(of_log("a,b\n1,1\n3,3\n1,\n1,1\n3,3\n", "", sum, 5).u, std::sqrt(3.5 / 3)));
  EXPECT_TRUE(has(of_log("a,b\n1,1\n1,\n1,1\n1,1\n", "", sum, 4).reason, {"only 3", "log.csv:3"}));
}

TEST(Mean, AnOverloadSpoilsItWhileItIsInIt) {
  const std::string log = "a,b\n9,0\n9.9E37,0\n9,0\n9,0\n";
  EXPECT_EQ(of_log(log, "", measurand("y", "mean(a, 2)"), 3).status, Status::overload);
  EXPECT_EQ(of_log(log, "", measurand("y", "mean(a, 2)"), 4).value, 9);
}

TEST(Mean, AnErrorWhoseSignTurnsCancelsNoOther) {
  const std::string model = R"(<Correlation between="a:total" and="b:total" r="1"/>)" +
                            measurand("w", "abs(a) - b") + measurand("y", "mean(w, 2)");
  EXPECT_TRUE(
      near(of_log("a,b\n5,5\n-5,5\n", R"(<Total standard="0.1"/>)", model, 2).u, 0.1 * root2));
}

TEST(OverTime, CopiesOfAnyUnknownErrorThatCouldAddUpAreTold) {
  const std::string meter =
      sim(channel(R"(value="1")", R"(<Accuracy><Linearity standard="0.2"/></Accuracy>)"));
  for (const char* average :
       {"(V + first(V)) / 2", "(V + mean(V, 2)) / 2", "(mean(V, 2) + mean(V, 3)) / 2"}) {
    const Measured y = measure(volts(meter, average), {.samples = 3}).at("y");
    EXPECT_TRUE(near(y.u, 0.2 / root2));
    ASSERT_EQ(y.codes, Strings{"correlation_unknown"}) << average;
    EXPECT_TRUE(has(y.warnings[0].message, {"u is 0.2 V"}));
  }
}

}  // namespace
}  // namespace leafwise::test
