#include <fmt/core.h>

#include "tests/support/expect.hpp"
#include "tests/support/folder.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"

namespace leafwise::test {
namespace {

Output check_sloppy(const std::string& fault) {
  const Folder folder(
      Files{{"m.xml", fmt::format(R"(<TEDS><Plugin name="sloppy"/><Channel name="y" role="y">
      <Source fault="{}"/><Input name="x" role="x"/></Channel></TEDS>)",
                                  fault)}});
  return run_ncap({"plugin", "check", fixture_plugins() / "sloppy.so", "--teds", folder / "m.xml"});
}

TEST(PluginCheck, FindsEachKindOfFault) {
  EXPECT_EQ(check_sloppy("none").status, 0);
  for (const auto& [fault, message] :
       Files{{"double", "labels: m/y: two leaves"},
             {"misspelt", "\"ofset\" adds nothing"},
             {"foreign", "gives 0.1 for the label \"offset_\""},
             {"slope", "at x = 1.37 it gives 1.37 for the sensitivity to x"},
             {"component", "gives 0.05 for the leaf offset"},
             {"crash", "foreign label: it crashed"},
             {"leak", "leaves files open"}}) {
    const Output output = check_sloppy(fault);
    EXPECT_EQ(output.status, 1) << fault;
    EXPECT_TRUE(has(output.err, {message}));
  }
  for (const auto& [library, message] : Files{{"exposed", "sloppy_helper"},
                                              {"future", "ABI 2.0"},
                                              {"aborts", "crashed"},
                                              {"absent", "absent.so"}}) {
    const Output output = run_ncap({"plugin", "check", fixture_plugins() / (library + ".so")});
    EXPECT_EQ(output.status, 1) << library;
    EXPECT_TRUE(has(output.err, {message}));
  }
}

TEST(PluginCheck, SaysWhatItCouldNotTry) {
  const Output output = run_ncap({"plugin", "check", fixture_plugins() / "sloppy.so"});
  EXPECT_TRUE(has(output.out, {"skipped  sensitivities"}));
  EXPECT_TRUE(has(output.err, {"--teds"}));
}

TEST(PluginCheck, PassesTheShippedPlugins) {
  const std::string x = R"(<Input name="resistance" role="x" unit="ohm"/>)";
  const std::string port = R"(address="./absent")";
  const std::vector<Strings> plugins{
      {"sim", "", R"(value="1" noise="0.1")"},
      {"chain", "", R"(form="negative-feedback" gains="2 0.25" errors="1% 1%")",
       R"(<Input name="x" role="x" unit="degC"/>)"},
      {"scpi", port, R"(query="READ?")"},
      {"modbus", port, R"(register="0" type="int16")"},
      {"tim", port, ""},
      {"sysfs", R"(root=".")", R"(w1="28-01" step="0.5")"},
      {"thermocouple", "", R"(type="K" class="2")",
       R"(<Input name="emf" role="e" unit="mV"/><Input name="cj" role="c" unit="degC"/>)"},
      {"rtd", "", R"(r0="100" class="A")", x},
      {"thermistor", "", R"(beta="3950" r0="10000" r0Tolerance="1%" betaTolerance="1%")", x}};
  for (Strings row : plugins) {
    row.resize(4);
    const Folder folder(Files{
        {"m.xml",
         fmt::format(
             R"(<TEDS><Plugin name="{}" {}/><Channel name="t" role="t" unit="degC"><Source {}/>{}</Channel></TEDS>)",
             row[0], row[1], row[2], row[3])}});
    const Output output = run_ncap(
        {"plugin", "check", shipped_plugins() / (row[0] + ".so"), "--teds", folder / "m.xml"});
    EXPECT_EQ(output.err, "");
    EXPECT_TRUE(has(output.out, {"passed  repeated open and close"}));
  }
}

TEST(PluginNew, KeepsWhatIsThereAndRefusesAnOddName) {
  const Folder folder(Files{{"acme/rig.xml", "mine"}});
  EXPECT_TRUE(has(run_ncap({"plugin", "new", folder / "acme"}).err, {"exists already"}));
  EXPECT_EQ(folder.read("acme/rig.xml"), "mine");
  EXPECT_TRUE(has(run_ncap({"plugin", "new", folder / "a\"b"}).err, {"cannot name a plugin"}));
  EXPECT_FALSE(std::filesystem::exists(folder / "a\"b"));
}

TEST(Examples, AllAssemble) {
  for (const auto& entry : std::filesystem::directory_iterator(source_dir() / "examples")) {
    if (std::filesystem::exists(entry.path() / "rig.xml")) {
      EXPECT_EQ(run_ncap({"check", entry.path()}).status, 0) << entry.path();
    }
  }
}

}  // namespace
}  // namespace leafwise::test
