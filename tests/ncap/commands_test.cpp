#include <fmt/core.h>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

std::string example(const std::string& name) {
  return source_dir() / "examples" / name;
}

TEST(Run, PrintsWhatTheReadmeShows) {
  const Output output = run_ncap({"run", example("hall")});
  EXPECT_EQ(output.err, "");
  EXPECT_TRUE(has(output.out, {"P = 245.18(11) mW", "u = 0.11 mW", "U = 0.22 mW (k = 1.96, 95 %)",
                               "98.6 %  ███"}));
  EXPECT_TRUE(has(text::read_file(source_dir() / "README.md"),
                  {output.out.substr(output.out.find("P = "))}));
}

TEST(Run, TakesARigFileWithTheDevicesBesideIt) {
  const Folder folder(volts(sim(channel(R"(value="2")", ""))));
  folder.write(
      "other.xml",
      R"(<Rig><Input name="V" role="v" unit="V"/><Measurand name="z" expression="3 * V"/></Rig>)");
  folder.write("._dmm.xml", std::string("\0\5\26\7", 4));
  EXPECT_TRUE(has(run_ncap({"run", folder / "other.xml"}).out, {"Rig other", "z = 6 V"}));
}

TEST(Run, AChannelWithoutAPluginIsTypedIn) {
  const Folder folder(volts(R"(<TEDS><Channel name="v" role="v" unit="V"/></TEDS>)"));
  EXPECT_TRUE(has(run_ncap({"run", folder.path()}).err, {"dmm.xml:1: error:", "--set v="}));
  EXPECT_TRUE(has(run_ncap({"run", "--set", "v=-1,5", folder.path()}).out, {"y = -1.5 V"}));
}

TEST(Run, CorrelatesManyResultsOnlyOnRequest) {
  std::string body = R"(<Quantity name="a" value="1" standard="1"/>)";
  for (int i = 0; i <= 100; ++i) {
    body += fmt::format(R"(<Measurand name="y{}" expression="a"/>)", i);
  }
  const Folder folder(Files{{"rig.xml", rig(body)}});
  EXPECT_TRUE(lacks(run_ncap({"run", folder.path(), "--json"}).out, "between"));
  EXPECT_TRUE(has(run_ncap({"run", folder.path(), "--json", "--correlations"}).out, {"between"}));
}

TEST(Commands, ExitWith2ForUsageAnd1ForInput) {
  const std::string hall = example("hall");
  const std::vector<std::tuple<Words, int, std::string>> calls{
      {{}, 2, "Usage"},
      {{"run"}, 2, "RIG"},
      {{"rnu", hall}, 2, "rnu"},
      {{"run", hall, "--samples", "0"}, 2, "above zero"},
      {{"run", hall, "--monte-carlo", "0"}, 2, "trials"},
      {{"run", hall, "--monte-carlo", "1e12"}, 2, "limit"},
      {{"run", hall, "--set", "load.voltage"}, 2, "ROLE=VALUE"},
      {{"run", hall, "--set", "load.voltage=1x"}, 2, "1x"},
      {{"run", hall, "--report", hall + "/rig.xml"}, 2, "no HTML"},
      {{"run", hall, "--gtc", hall + "/rig.xml"}, 2, "no JSON"},
      {{"serve", hall, "--mqtt", "127.0.0.1"}, 2, "mqtt://HOST"},
      {{"run", hall, "--monte-carlo", "5"}, 1, "too few"},
      {{"run", hall, "--set", "load.voltag=1"}, 1, "\"load.voltage\""},
      {{"run", hall, "--set", "load.voltage=500"}, 1, "out_of_range"},
      {{"run", example("bajcsy"), "--set", "serial=1"}, 1, "computed"},
      {{"check", hall + "/absent"}, 1, "no such file"},
      {{"check", hall + "/dmm.xml"}, 1, "root is Rig"}};
  for (const auto& [words, status, message] : calls) {
    const Output output = run_ncap(words);
    EXPECT_EQ(output.status, status) << output.err;
    EXPECT_TRUE(has(output.err, {message}));
  }
}

TEST(Commands, EveryExampleInTheHelpWorks) {
  const std::vector<Words> commands{
      {"ncap", "run"},      {"ncap", "check"},     {"ncap", "tree"},
      {"ncap", "advise"},   {"ncap", "correlate"}, {"ncap", "plugin", "list"},
      {"teds", "validate"}, {"teds", "show"},      {"teds", "convert"}};
  const auto shell = [](const std::string& line) {
    return execute({"env", "-C", source_dir(), "sh", "-c", "\"$0\"/" + line, binary_dir() / "bin"});
  };
  for (const Words& command : commands) {
    const std::string help = shell(text::join(command, " ") + " --help").out;
    const Output output = shell(help.substr(help.find("Example: ") + 9));
    EXPECT_EQ(output.status, 0) << help << output.err;
    EXPECT_NE(output.out, "");
  }
}

TEST(Commands, JsonHasItsKeys) {
  EXPECT_TRUE(has(run_ncap({"advise", example("didenko"), "--json"}).out,
                  {"\"options\"", "\"change\"", "\"worst_case\": 1.5", "\"leaves\""}));
  EXPECT_TRUE(
      has(run_ncap({"correlate", example("stein/runs.csv"), "seat.acceleration",
                    "floor.acceleration", "--json"})
              .out,
          {"\"r\": 0.7157", "\"ratio\"", "<Correlation between=", "independent calibration"}));
  EXPECT_TRUE(has(run_teds({"show", example("hall/dmm.xml"), "--json"}).out,
                  {R"("format": "xml")", R"("value": "34401A")", R"("diagnostics": [])"}));
}

TEST(Tree, ShowsSharedLeavesAsShared) {
  const std::string tree = run_ncap({"tree", example("stein")}).out;
  EXPECT_TRUE(has(tree, {"calibrator/a/total  normal  [shared]\n", "seat/a/gain  normal\n",
                         "[shared, drawn above]"}));
  // Drawn in full, this would have 2⁶⁰ lines.
  EXPECT_LT(run_ncap({"tree", source_dir() / "tests/cases/core/shared-subtrees"}).out.size(),
            20'000U);
}

TEST(Validate, FailsOnWarningsOnlyIfStrict) {
  const std::string file = source_dir() / "tests/cases/methods/didenko-linearity-spec/dmm.xml";
  EXPECT_EQ(run_teds({"validate", file}).status, 0);
  const Output strict = run_teds({"validate", file, "--strict"});
  EXPECT_EQ(strict.status, 1);
  EXPECT_TRUE(has(strict.err, {"dmm.xml:6: warning:", "Noise"}));
}

TEST(Report, HasAllItsParts) {
  const Folder folder;
  ASSERT_EQ(run_ncap({"run", example("pozzebon"), "--monte-carlo", "10000", "--report",
                      folder / "r.html"})
                .status,
            0);
  const std::string page = folder.read("r.html");
  // ∂R/∂I is −V/I², or −53.4 ohm/A.
  EXPECT_TRUE(has(page, {"size: A4", "R = 15.297(19) ohm", "V / I", "4.38562 V", "SIM-0032",
                         "SIM-K-17", "0.000348 A", "-53.4 ohm/A", "Shares of the variance",
                         "Monte Carlo trials of R", "Measurement tree", "Approved by"}));
  for (const char* outside : {"<script", "http", "src=", "href=", "nan"}) {
    EXPECT_TRUE(lacks(page, outside));
  }
}

TEST(Report, NamesStayText) {
  const Folder folder(
      {{"dmm.xml",
        sim(R"(<Meta name="&lt;i&gt;" serial="a&amp;b" model="{0}"/>)" +
            channel(R"(value="1")",
                    R"(<Accuracy><Resolution name="&quot;&gt;&lt;u&gt;" step="1"/></Accuracy>)"))},
       {"rig.xml",
        R"(<Rig name="&lt;/title&gt;&lt;s&gt;"><Input name="V" role="v" unit="V"/><Measurand name="&lt;q&gt;" expression="V"/></Rig>)"}});
  ASSERT_EQ(run_ncap({"run", folder.path(), "--monte-carlo", "1000", "--report", folder / "r.html"})
                .status,
            0);
  const std::string page = folder.read("r.html");
  EXPECT_TRUE(has(page, {"&lt;q&gt; = ", "a&amp;b", "{0}", "no_uncertainty"}));
  for (const char* markup : {"<i>", "<u>", "<s>", "<q>", "a&b"}) {
    EXPECT_TRUE(lacks(page, markup));
  }
}

TEST(Report, TracesItsFiguresAndInventsNoTimeOfMeasurement) {
  Files files = volts(R"(<TEDS><Plugin name="replay" file="week 1.csv"/>)" +
                      channel("", R"(<Accuracy><Total standard="0.5 % of reading"/></Accuracy>)") +
                      "</TEDS>");
  files["week 1.csv"] = "v\n10\n";
  const Folder folder(files);
  ASSERT_EQ(run_ncap({"run", folder.path(), "--report", folder / "r.html"}).status, 0);
  // U = 1.96 · 0.05
  EXPECT_TRUE(has(folder.read("r.html"), {"(10.000 ± 0.098) V", "standard 0.5 % of reading",
                                          "week 1.csv", "1 sample", "is not recorded"}));
  EXPECT_EQ(run_ncap({"run", folder.path(), "--report", folder / "r.pdf"}).status, 2);
}

}  // namespace
}  // namespace leafwise::test
