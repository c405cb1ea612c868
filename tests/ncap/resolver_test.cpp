#include <fmt/core.h>

#include <algorithm>

#include "ncap/host/assemble/channel_context.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

TEST(Resolver, ReportsAllErrorsInOneRunAndNoneThatOnlyFollow) {
  const std::string errors = refusal(
      {{"rig.xml", rig(R"(<Input name="V" role="v" unit="A"/>
    <Input name="W" role="absent" unit="V"/>
    <Quantity name="a" value="1,5x" standard="1"/>
    <Quantity name="b" value="1" standard="-1"/>
    <Quantity name="c" value="1" unit="volz"/>
    <Measurand name="p" expression="V + W"/>
    <Measurand name="q" expression="p * c"/>
    <Measurand name="r" expression="s"/><Measurand name="s" expression="t"/><Measurand name="t" expression="r"/>
    <Correlation between="a" and="b" r="0.5"/>
    <Correlation between="nobody" and="v:total" r="0.5"/>
    <Measurand name="V" expression="1"/>)")},
       {"dmm.xml", sim(channel(R"(value="1")", R"(<Accuracy><Totl limit="1"/></Accuracy>)"))}});
  EXPECT_TRUE(has(
      errors,
      {"dmm.xml:1: error: Accuracy",
       R"(rig.xml:1: error: Input "V": the role "v" comes from dmm/v)",
       "rig.xml:2: error: Input \"W\": no channel", "rig.xml:3: error: Quantity",
       "rig.xml:4: error: Quantity", "rig.xml:5: error: Quantity", "rig.xml:6: error: Measurand",
       "r needs s needs t needs r", "rig.xml:10: error: Correlation: no leaf is named \"nobody\"",
       "rig.xml:11: error: Measurand \"V\": the name"}));
  EXPECT_EQ(std::ranges::count(errors, '\n'), 10) << errors;
}

std::string computed(const std::string& role, const std::string& from) {
  return fmt::format(
      R"(<Channel name="{0}" role="{0}" unit="V"><Input name="x" role="{1}" unit="V"/>
                        <Conversion expression="x"/></Channel>)",
      role, from);
}

TEST(Resolver, NamesEveryRoleOnACycle) {
  EXPECT_TRUE(has(refusal(volts("<TEDS>" + computed("v", "hen") + computed("hen", "egg") +
                                computed("egg", "hen") + "</TEDS>")),
                  {"cycle", "hen (dmm/hen) needs egg (dmm/egg) needs hen"}));
}

TEST(Resolver, FollowsALongChainOfRoles) {
  std::string channels = computed("v", "r0");
  for (int i = 0; i < 5000; ++i) {
    channels += computed(fmt::format("r{}", i), fmt::format("r{}", i + 1));
  }
  channels +=
      R"(<Channel name="end" role="r5000" unit="V"><Source value="2" noise="0"/></Channel>)";
  EXPECT_EQ(measure(volts(sim(channels))).at("y").value, 2);
}

Files with_spare(const std::string& best, const std::string& spare) {
  Files files = volts(best);
  files["spare.xml"] = spare;
  return files;
}

TEST(Resolver, TheBestGoodChannelServes) {
  const std::string spare = sim(channel(
      R"(values="7 7 70")", R"(<Accuracy><Total standard="2"/></Accuracy>)", R"(high="20")"));
  const Files files =
      with_spare(sim(channel(R"(values="1 50 50")", "", R"(priority="1" high="10")")), spare);
  EXPECT_EQ(measure(files).at("y").value, 1);
  const Measured second = measure(files, {.samples = 2}).at("y");
  EXPECT_TRUE(near(second.components, {{"spare/v/total", 2}}));
  EXPECT_EQ(second.codes, Strings());
  EXPECT_EQ(measure(files, {.samples = 3}).at("y").value, 50);
  EXPECT_EQ(measure(files, {.typed = {{"v", 11}}}).at("y").status, Status::out_of_range);

  for (const std::string& failed :
       {R"(<TEDS><Plugin name="scripted"/>)" + channel(R"(script="throw")", "", R"(priority="1")") +
            "</TEDS>",
        sim(channel(R"(value="0")", R"(<Conversion expression="1[V^2] / raw"/>)",
                    R"(priority="1")"))}) {
    EXPECT_EQ(measure(with_spare(failed, spare)).at("y").value, 7);
  }
}

Files through_role(const char* offered, const char* wanted, const char* inside = "") {
  return {
      {"a.xml",
       sim(fmt::format(R"(<Channel name="t" role="t" unit="{}"><Source value="10"/>{}</Channel>)",
                       offered, inside))},
      {"rig.xml",
       rig(fmt::format(
           R"(<Input name="T" role="t" unit="{0}"/><Measurand name="y" unit="{0}" expression="T"/>)",
           wanted))}};
}

TEST(Resolver, ARoleKeepsPointsAndDifferencesApart) {
  EXPECT_TRUE(near(measure(through_role("degC", "degF")).at("y").value, 50));
  EXPECT_TRUE(near(measure(through_role("K", "degC")).at("y").value, -263.15));
  EXPECT_TRUE(near(measure(through_role("delta_degC", "delta_degF")).at("y").value, 18));
  const char* rise = R"(<Conversion expression="raw - 4[degC]"/>)";
  EXPECT_TRUE(near(measure(through_role("degC", "K", rise)).at("y").value, 6));
  for (const Files& files : {through_role("degC", "delta_K"), through_role("delta_K", "degC"),
                             through_role("degC", "degF", rise)}) {
    EXPECT_TRUE(has(refusal(files), {"point", "difference", "a/t"}));
  }
  EXPECT_TRUE(has(refusal(through_role("rpm", "Hz")), {"2π"}));
}

TEST(Resolver, OnlyAGlobalLabelIsShared) {
  const auto two = [](const char* first, const char* second) {
    return Files{
        {"rig.xml",
         rig(fmt::format(R"(<Quantity name="a" value="1" {}/><Quantity name="b" value="1" {}/>
                                                <Measurand name="y" expression="a - b"/>)",
                         first, second))}};
  };
  EXPECT_TRUE(near(
      measure(two(R"(label="lab" standard="3")", R"(label="lab" standard="1")")).at("y").components,
      {{"lab", 2}}));
  EXPECT_TRUE(has(refusal(two(R"(label="lab" standard="1")", R"(label="lab" limit="1")")),
                  {"lab", "one distribution"}));
  EXPECT_TRUE(has(refusal(two(R"(standard="1")", R"(label="a" standard="1")")), {"\"a\" is also"}));
}

Files correlated(const std::string& correlations) {
  Files files =
      volts(sim(channel(R"(value="5")", R"(<Accuracy><Range upTo="1"><Offset standard="1"/></Range>
                                                     <Range upTo="10"><Offset standard="2"/></Range></Accuracy>)")));
  files["rig.xml"] =
      rig(R"(<Input name="V" role="v" unit="V"/><Quantity name="a" value="0" unit="V" standard="2"/>
    <Quantity name="b" value="0" unit="V" standard="2"/><Measurand name="y" expression="V - a"/>)" +
          correlations);
  return files;
}

TEST(Resolver, ACorrelationHoldsOnWhicheverRangeIsInUse) {
  // With both ranges at once, r = 1 would be impossible.
  const std::string full = R"(<Correlation between="dmm/v/offset" and="a" r="1"/>)";
  EXPECT_EQ(measure(correlated(full)).at("y").u, 0);
  EXPECT_TRUE(near(measure(correlated(full), {.typed = {{"v", 0.5}}}).at("y").u, 1));
  EXPECT_TRUE(
      has(refusal(correlated(full + R"(<Correlation between="dmm/v@1/offset" and="b" r="0.5"/>)")),
          {"cannot all hold", "dmm/v@1/offset"}));
  EXPECT_TRUE(
      has(refusal(correlated(full + R"(<Correlation between="a" and="v:offset" r="0.5"/>)")),
          {"already have"}));
  EXPECT_TRUE(has(refusal(correlated(R"(<Correlation between="v:ofset" and="a" r="0"/>)")),
                  {"\"v:offset\""}));
}

TEST(Resolver, AChannelRelatesItsOwnLeavesByTheirNames) {
  const Measured y = measure(volts(sim(channel(R"(value="1")", R"(
    <Quantity name="a" value="0" unit="V" standard="3" dof="4"/><Quantity name="b" value="0" unit="V" standard="5" dof="4"/>
    <Correlation between="a" and="b" r="0.5"/><Ensemble members="a dmm/v/b"/><Conversion expression="raw + a + b"/>)"))))
                         .at("y");
  EXPECT_TRUE(near(y.u, 7));
  EXPECT_TRUE(near(y.dof, 4));
  EXPECT_EQ(y.codes, Strings());
}

TEST(Resolver, AnIdentityChangesWithHostSerialAndCalibration) {
  teds::Device device{.name = "dmm", .serial = "1", .channels = {{.name = "v"}}};
  const std::string before = ncap::owner_of("left", device).text();
  EXPECT_EQ(ncap::owner_of("left", device).text(), before);
  EXPECT_NE(ncap::owner_of("right", device).text(), before);
  device.channels[0].calibration = {.certificate = "K-2"};
  const std::string calibrated = ncap::owner_of("left", device).text();
  EXPECT_NE(calibrated, before);
  device.serial = "2";
  EXPECT_NE(ncap::owner_of("left", device).text(), calibrated);
}

TEST(Resolver, TwoDevicesCannotHaveOneName) {
  EXPECT_TRUE(
      has(refusal(with_spare(sim(channel(R"(value="1")", "")),
                             R"(<TEDS><Meta name="dmm"/><Channel name="a" role="a"/></TEDS>)")),
          {"spare.xml:1", "dmm.xml:1", "own name"}));
}

}  // namespace
}  // namespace leafwise::test
