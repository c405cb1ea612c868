#include <fmt/core.h>

#include "common/text/words.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

Measured reading(double value, const std::string& inside, const std::string& attributes = "") {
  return measure(volts(sim(channel(fmt::format(R"(value="{}")", value), inside, attributes))))
      .at("y");
}

constexpr const char* two_ranges = R"(<Accuracy><Noise standard="1% of range"/>
  <Range upTo="10.0"><Total limit="3 digits"/><Resolution step="0.01"/></Range>
  <Range upTo="1"><Total limit="3 digits"/><Resolution step="0.001"/></Range></Accuracy>)";

TEST(Accuracy, FollowsTheRangeInUse) {
  EXPECT_TRUE(near(reading(-1, two_ranges).components, {{"dmm/v/noise", 0.01},
                                                        {"dmm/v@1/total", 0.003 / root3},
                                                        {"dmm/v@1/resolution", 0.0005 / root3}}));
  const Components upper{{"dmm/v/noise", 0.1},
                         {"dmm/v@10.0/total", 0.03 / root3},
                         {"dmm/v@10.0/resolution", 0.005 / root3}};
  EXPECT_TRUE(near(reading(-1.001, two_ranges).components, upper));
  EXPECT_TRUE(near(reading(0.5, two_ranges, R"(range="10")").components, upper));
  EXPECT_TRUE(near(reading(11, two_ranges).components, upper));
  EXPECT_EQ(reading(10, two_ranges).status, Status::good);
  EXPECT_EQ(reading(11, two_ranges).status, Status::out_of_range);
  EXPECT_EQ(reading(2, two_ranges, R"(range="1")").status, Status::out_of_range);
}

TEST(Accuracy, AGainHasTheSignOfTheValue) {
  EXPECT_TRUE(near(
      reading(-4, R"(<Accuracy><Gain standard="1%"/><Total standard="1%"/></Accuracy>)").components,
      {{"dmm/v/gain", -0.04}, {"dmm/v/total", 0.04}}));
}

TEST(Accuracy, RawIsCarriedThroughAndTheValueIsNot) {
  const Measured y =
      reading(2, R"(<Quantity name="n" value="100" standard="1"/><Conversion expression="n * raw"/>
    <Calibration><Point indicated="0" reference="0"/><Point indicated="400" reference="440"/></Calibration>
    <Accuracy on="raw"><Offset name="zero" standard="1 mV"/></Accuracy>
    <Accuracy on="value"><Total standard="1%"/></Accuracy>)",
              R"(high="210")");
  EXPECT_TRUE(near(y.value, 220));
  EXPECT_TRUE(near(y.components, {{"dmm/v/zero", 0.11}, {"dmm/v/n", 2.2}, {"dmm/v/total", 2.2}}));
  EXPECT_EQ(y.status, Status::out_of_range);
}

TEST(Accuracy, AConverterHasItsOwnUnit) {
  const Measured y =
      measure(volts(sim(
                  R"(<Accuracy name="adc" unit="mV"><Range upTo="100"><Offset standard="2"/></Range>
    <Range upTo="1000"><Offset standard="5"/></Range></Accuracy>)" +
                  channel(R"(value="1e5" unit="uV")", "", R"(accuracy="adc")"))))
          .at("y");
  EXPECT_TRUE(near(y.value, 0.1));
  EXPECT_TRUE(near(y.components, {{"dmm/adc@100/offset", 0.002}}));
}

TEST(Accuracy, ATotalWithLinearityCancelsOnOneRangeOnly) {
  const Measured y = measure(volts(sim(channel(R"(values="0.5 5")", R"(<Accuracy>
    <Total standard="1 mV" linearity="0"/><Range upTo="1"/><Range upTo="10"/></Accuracy>)")),
                                   "V - first(V)"),
                             {.samples = 2})
                         .at("y");
  EXPECT_TRUE(near(y.components, {{"dmm/v@1/offset", -1e-3},
                                  {"dmm/v@1/gain", -1e-3},
                                  {"dmm/v@10/offset", 1e-3},
                                  {"dmm/v@10/gain", 1e-3}}));
}

TEST(Accuracy, ResolutionAloneIsNoAccuracy) {
  const Strings warned{"no_uncertainty"};
  const char* half =
      R"(<Accuracy><Resolution step="1"/><Range upTo="1"><Total limit="1"/></Range><Range upTo="10"/></Accuracy>)";
  EXPECT_EQ(reading(0.5, half).codes, Strings());
  EXPECT_EQ(reading(5, half).codes, warned);
}

TEST(Accuracy, CopiesOfATotalMayMoveTogether) {
  const Results results =
      measure({{"daq.xml", sim(R"(<Accuracy name="adc"><Total standard="0.1"/></Accuracy>
      <Channel name="a" role="a" accuracy="adc"><Source value="1"/></Channel>
      <Channel name="b" role="b" accuracy="adc"><Source value="2"/></Channel>)")},
               {"rig.xml", rig(R"x(<Input name="a" role="a"/><Input name="b" role="b"/>
      <Measurand name="sum" expression="a + b"/><Measurand name="difference" expression="a - b"/>
      <Measurand name="twice" expression="a + first(a)"/>)x")}});
  EXPECT_TRUE(near(results.at("sum").u, 0.1 * root2));
  EXPECT_TRUE(has(results.at("sum").warnings.at(0).message, {"daq/a/total", "u is 0.2"}));
  EXPECT_EQ(results.at("twice").codes, Strings{"correlation_unknown"});
  EXPECT_EQ(results.at("difference").codes, Strings());
}

constexpr const char* table = R"(<Calibration due="9999-12-31">
  <Point indicated="10" reference="11" standard="0.3"/><Point indicated="0" reference="0" standard="0.1"/></Calibration>)";

TEST(Calibration, ATableHoldsItsOuterPoints) {
  EXPECT_TRUE(near(reading(2.5, table).value, 2.75));
  EXPECT_TRUE(near(reading(2.5, table).components, {{"dmm/v/calibration", 0.15}}));
  EXPECT_EQ(reading(10, table).codes, Strings());
  const Measured beyond = reading(20, table);
  EXPECT_TRUE(near(beyond.value, 21));
  EXPECT_TRUE(near(beyond.u, 0.3));
  EXPECT_EQ(beyond.codes, Strings{"extrapolated"});
  EXPECT_TRUE(near(reading(-1, table).value, -1));
}

TEST(Calibration, AFitAgreesWithNumPy) {
  const auto fit = [](const char* size) {
    std::string points;
    int indicated = 0;
    for (const double reference : {0.02, 10.11, 20.13, 30.09, 39.98, 49.77}) {
      points +=
          fmt::format(R"(<Point indicated="{}" reference="{}" {}/>)", indicated, reference, size);
      indicated += 10;
    }
    return reading(35, R"(<Calibration method="fit" degree="2">)" + points + "</Calibration>");
  };
  // numpy.polyfit, with its covariance matrix.
  constexpr double u = 0.00504677314902076;
  EXPECT_TRUE(near(fit("").value, 35.03780357142857));
  EXPECT_TRUE(near(fit("").u, u));
  EXPECT_TRUE(near(fit("").dof, 3));
  EXPECT_EQ(fit("").codes, Strings());
  EXPECT_TRUE(near(fit(R"(standard="0.01")").u, std::hypot(u, 0.01)));
}

TEST(Calibration, ExpiresAtTheTimeOfTheSample) {
  Files files = volts(
      R"(<TEDS><Plugin name="replay" file="log.csv"/>)" +
      channel("", R"(<Calibration due="2020-03-01"/><Accuracy><Total limit="1"/></Accuracy>)") +
      "</TEDS>");
  files["log.csv"] = "time,v\n2020-03-01 23:59:59,1\n2020-03-02 00:00:00,1\n";
  EXPECT_EQ(measure(files).at("y").codes, Strings());
  EXPECT_EQ(measure(files, {.samples = 2}).at("y").codes, Strings{"calibration_expired"});
}

TEST(Calibration, AFitWithoutScatterStatesNoAccuracy) {
  const Measured y = reading(5, R"(<Calibration method="fit"><Point indicated="0" reference="0.1"/>
    <Point indicated="7" reference="7.1"/><Point indicated="10" reference="10.1"/></Calibration>)");
  EXPECT_EQ(y.u, 0);
  EXPECT_EQ(y.codes, Strings{"no_uncertainty"});
}

TEST(Accuracy, APinnedRangeHoldsInTheUnitOfEachStage) {
  const std::string meter = sim(R"(<Accuracy name="adc" unit="mV">
      <Range upTo="1000"><Offset standard="1"/></Range><Range upTo="10000"><Offset standard="30"/></Range></Accuracy>)" +
                                channel(R"(value="0.5")", R"(<Accuracy on="raw">
      <Range upTo="1"><Noise standard="0.001"/></Range><Range upTo="10"><Noise standard="0.04"/></Range></Accuracy>)",
                                        R"(accuracy="adc" range="PIN")"));
  for (const char* pin : {"10", "10000"}) {
    EXPECT_TRUE(near(measure(volts(text::replace_all(meter, "PIN", pin))).at("y").u, 0.05)) << pin;
  }
}

}  // namespace
}  // namespace leafwise::test
