#include <bit>
#include "common/text/file.hpp"
#include "leafwise/plugin.hpp"
#include "ncap/host/acquire/local_plugins.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

std::string with_plugin(const std::string& attributes, const std::string& body) {
  return "<TEDS>\n<Plugin " + attributes + "/>" + body + "</TEDS>";
}

std::string scripted(const std::string& source, const std::string& inside = "",
                     const std::string& attributes = "") {
  return with_plugin(R"(name="scripted")", channel(source, inside, attributes));
}

std::string library(const std::string& name) {
  return text::read_bytes(fixture_plugins() / (name + ".so"));
}

TEST(Boundary, APluginBuiltElsewhereBringsItsOwnLeaf) {
  const Folder folder;
  std::filesystem::copy(source_dir() / "examples/hall", folder.path());
  std::filesystem::copy(source_dir() / "framework/include", folder / "sdk",
                        std::filesystem::copy_options::recursive);
  std::filesystem::copy(source_dir() / "tests/plugins/outside/thermometer.cpp", folder.path());
  std::filesystem::create_directory(folder / "plugins");
  folder.write("probe.xml", R"(<TEDS><Plugin name="thermometer"/>
    <Channel name="t" role="load.temperature" unit="degC"><Source heat="0.5"/></Channel></TEDS>)");
  const Output built =
      execute({"c++", "-std=c++20", "-shared", "-fPIC", "-I", folder / "sdk",
               folder / "thermometer.cpp", "-o", folder / "plugins/thermometer.so"});
  ASSERT_EQ(built.status, 0) << built.err;

  // Hall's equation 12, in mW: −100·0.00393·25 / 101.965² · 0.5 · 1000.
  EXPECT_TRUE(has(run_ncap({"run", folder.path()}).out, {"probe/t/selfheating", "-0.472"}));
}

TEST(Boundary, EachPluginExportsOneSymbolAndTheHostLinksNone) {
  for (const auto& file : std::filesystem::directory_iterator(shipped_plugins())) {
    EXPECT_EQ(execute({"nm", "-D", "--defined-only", "-j", file.path()}).out,
              "leafwise_plugin_entry\n");
  }
  EXPECT_TRUE(lacks(execute({"nm", binary_dir() / "bin/ncap"}).out, " leafwise_plugin_entry"));
}

TEST(Boundary, APluginInPlainC) {
  const Files files = volts(with_plugin(R"(name="plain")", channel("", "")));
  EXPECT_TRUE(near(measure(files).at("y").components, {{"dmm/v/drift", 0.05}}));
  EXPECT_TRUE(near(measure(files).at("y").worst_case, 0.05 * root3));
  EXPECT_TRUE(
      near(measure(files, {.typed = {{"v", -20}}}).at("y").components, {{"dmm/v/drift", -0.2}}));
}

TEST(Boundary, AModuleWithOnlyLinearComponentsIsNotValidated) {
  const Measured y = measure(volts(with_plugin(R"(name="plain")", R"(
    <Channel name="in" role="in" unit="V"/>
    <Channel name="v" role="v" unit="V"><Input name="x" role="in" unit="V"/></Channel>)")),
                             {.monte_carlo = {{.trials = 200'000}}})
                         .at("y");
  EXPECT_TRUE(near(y.components, {{"dmm/in/drift", 0.5}, {"dmm/v/fit", 0.5}}));
  EXPECT_TRUE(near(y.monte_carlo.u, 0.5 * root2, 0.01));
  EXPECT_FALSE(y.monte_carlo.validates.has_value());
}

TEST(Boundary, ABrokenLibraryIsNamedWithItsCauseAndFailsOnlyWhatNeedsIt) {
  const std::string whole = library("plain");
  const std::map<std::string, std::string> causes{{whole.substr(0, whole.size() / 2), "truncated"},
                                                  {whole.substr(0, 20), "truncated"},
                                                  {"", "not a shared library"},
                                                  {"#!/bin/sh\n", "not a shared library"},
                                                  {library("future"), "ABI 2.0"},
                                                  {library("aborts"), "crashed"},
                                                  {library("no_entry"), "no Leafwise plugin"},
                                                  {library("throws_at_entry"), "no licence"},
                                                  {library("throws_at_load"), "no licence"}};
  for (const auto& [bytes, cause] : causes) {
    const Folder folder(volts(sim(channel(R"(value="1")", ""))));
    folder.write("plugins/libacme.so", bytes);
    folder.write("idle.xml", with_plugin(R"(name="acme")", R"(<Channel name="a" role="unused"/>)"));
    EXPECT_EQ(run_ncap({"run", folder.path()}).status, 0) << cause;
    const Output listed = run_ncap({"plugin", "list", folder.path()});
    EXPECT_TRUE(has(listed.out + listed.err, {"sim", "libacme.so", cause}));

    folder.write("dmm.xml", with_plugin(R"(name="acme")", channel("", "")));
    const Output refused = run_ncap({"run", folder.path()});
    EXPECT_EQ(refused.status, 1);
    EXPECT_TRUE(has(refused.err, {"dmm.xml:2: error:", "libacme.so", cause}));
  }
}

TEST(Boundary, TheRigsOwnPluginComesFirst) {
  const Folder folder(volts(sim(channel("", ""))));
  const Folder elsewhere(Files{{"sim.so", library("plain")}});
  const std::string ncap = binary_dir() / "bin/ncap";
  EXPECT_TRUE(has(execute({"env", "LEAFWISE_PLUGIN_PATH=/absent:" + elsewhere.path().string(), ncap,
                           "run", folder.path()})
                      .out,
                  {"drift"}));
  EXPECT_TRUE(has(run_ncap({"run", "--plugins", elsewhere.path(), folder.path()}).out, {"drift"}));
  folder.write("plugins/sim.so", library("future"));
  EXPECT_TRUE(
      has(run_ncap({"run", "--plugins", elsewhere.path(), folder.path()}).err, {"ABI 2.0"}));
}

TEST(Boundary, OverwritingALoadedLibraryHarmsNobody) {
  const Folder folder(Files{{"a.so", library("plain")}});
  const auto before = ncap::load_plugin(folder / "a.so");
  std::filesystem::resize_file(folder / "a.so", 0);
  folder.write("a.so", library("scripted"));
  EXPECT_STREQ(before->functions().name, "plain");
  EXPECT_EQ(ncap::load_plugin(folder / "a.so")->info().name, "scripted");
}

TEST(Boundary, SettingsAreChecked) {
  EXPECT_TRUE(has(refusal(volts(sim(channel(R"(value="1" nosie="1")", "")))),
                  {"dmm.xml:1", "nosie", "\"noise\""}));
  EXPECT_TRUE(has(refusal(volts(sim(channel(R"(value="1,5x")", "")))), {"value", "1,5x"}));
  EXPECT_TRUE(has(refusal(volts(sim(channel(R"(value="1" a.b="1")", "")))), {"\"a.b\""}));
  EXPECT_TRUE(has(refusal(volts(scripted(""))), {"\"script\" is missing"}));
  EXPECT_EQ(measure(volts(sim(channel(R"(VALUE="1,5")", "")))).at("y").value, 1.5);
}

TEST(Boundary, AnExceptionBecomesAMessage) {
  const auto failing = [](const std::string& step) {
    return volts(with_plugin(R"(name="scripted" fails=")" + step + '"',
                             channel(R"(script="1" leaves="own")", "")));
  };
  EXPECT_TRUE(has(refusal(failing("create")), {"dmm.xml:2", "failure in create"}));
  EXPECT_EQ(measure(failing("connect")).at("y").status, Status::missing);
  EXPECT_TRUE(has(measure(failing("connect")).at("y").reason, {"dmm/v", "failure in connect"}));
  EXPECT_EQ(measure(failing("uncertainty")).at("y").status, Status::invalid);
  EXPECT_TRUE(
      has(measure(failing("uncertainty")).at("y").reason, {"dmm/v/own", "failure in uncertainty"}));
  EXPECT_TRUE(
      has(measure(volts(scripted(R"(script="throw")"))).at("y").reason, {"cable is loose"}));
  // Neither of these opens the device.
  EXPECT_EQ(refusal(failing("connect")), "");
  EXPECT_TRUE(near(measure(failing("connect"), {.typed = {{"v", 2}}}).at("y").u, 0.1));
}

TEST(Boundary, TheReportedRangeCountsUnlessOneIsPinned) {
  const std::string ranges = R"(<Accuracy><Range upTo="1"><Total standard="1"/></Range>
    <Range upTo="10"><Total standard="2"/></Range><Range upTo="100"><Total standard="3"/></Range></Accuracy>)";
  EXPECT_EQ(measure(volts(scripted(R"(script="0.5" range="10")", ranges))).at("y").u, 2);
  EXPECT_EQ(
      measure(volts(scripted(R"(script="0.5" range="10")", ranges, R"(range="100")"))).at("y").u,
      3);
  EXPECT_EQ(measure(volts(scripted(R"(script="0.5" range="1000")", ranges))).at("y").status,
            Status::invalid);
}

TEST(Boundary, ALeafOnOneRangeNeedsThatRangeToBeKnown) {
  const Files files = volts(scripted(R"(script="0.5" range="10" leaves="ranged")"));
  EXPECT_TRUE(near(measure(files).at("y").components, {{"dmm/v@10/own", 10.1}}));
  EXPECT_TRUE(has(
      run_ncap({"run", Folder(files).path(), "--plugins", fixture_plugins(), "--set", "v=0.5"}).err,
      {"range=\""}));
  EXPECT_TRUE(near(measure(volts(scripted(R"(script="1" leaves="ranged")", "", R"(range="1")")))
                       .at("y")
                       .components,
                   {{"dmm/v@1/own", 1.1}}));
}

Measured of_two_channels(const std::string& leaves, const std::string& expression) {
  const std::string source = R"(<Source script="1" leaves=")" + leaves + R"("/></Channel>)";
  return measure({{"dmm.xml", with_plugin(R"(name="scripted")",
                                          R"(<Channel name="a" role="a">)" + source +
                                              R"(<Channel name="b" role="b">)" + source)},
                  {"rig.xml", rig(R"(<Input name="a" role="a"/><Input name="b" role="b"/>
                                     <Measurand name="y" expression=")" +
                                  expression + R"("/>)")}})
      .at("y");
}

TEST(Boundary, LeavesAreSharedAsTheirOwnerSays) {
  EXPECT_TRUE(near(of_two_channels("own", "a + b").u, 0.1 * root2));
  EXPECT_TRUE(near(of_two_channels("converter", "a + b").components, {{"dmm/adc/own", 0.2}}));
  EXPECT_EQ(of_two_channels("rounding", "a").codes, Strings{"no_uncertainty"});
}

TEST(Boundary, AReadingMayBringComponentsFromElsewhere) {
  const Measured y = of_two_channels("remote", "2 * a - b");
  EXPECT_TRUE(near(y.components, {{"far/a", 0.3}, {"far/b", 0.5}}));
  EXPECT_TRUE(near(y.u, 0.7));
  EXPECT_TRUE(near(y.dof, 5));
  EXPECT_EQ(y.codes, Strings{"extrapolated"});
}

TEST(Boundary, ANewRevisionRecompilesAndKeepsTheTare) {
  const Measured y =
      measure(volts(scripted(R"(script="1 3 grow")"), "V - first(V)"), {.samples = 3}).at("y");
  EXPECT_EQ(y.value, 2);
  EXPECT_TRUE(near(y.components, {{"dmm/v/own", 0.1}}));
}

TEST(Boundary, AMeanCountsNoReadingTwice) {
  const Files files = volts(scripted(R"(script="1 held stale throw 3")"), "mean(V, 2)");
  EXPECT_EQ(measure(files, {.samples = 3}).at("y").status, Status::missing);
  EXPECT_EQ(measure(files, {.samples = 5}).at("y").value, 2);
  EXPECT_EQ(measure(files, {.samples = 5}).at("y").status, Status::good);
}

TEST(Boundary, APluginCannotChangeTheHostsArithmetic) {
  const auto library = ncap::load_plugin(fixture_plugins() / "fast_math.so");
  const volatile double small = std::numeric_limits<double>::min();
  EXPECT_EQ(std::bit_cast<std::uint64_t>(small / 2), std::uint64_t{1} << 51U);
}

TEST(Boundary, ALeafWithoutADegreeOfFreedomIsNotTakenForOneWithAll) {
  struct Single : sdk::Sensor {
    Single() { add_leaf({.label = "scatter", .dof = 0}); }
    sdk::Reading read() override { return {}; }
  };
  EXPECT_TRUE(has(thrown([] { const Single sensor; }), {"fewer than 1 degree"}));
}

}  // namespace
}  // namespace leafwise::test
