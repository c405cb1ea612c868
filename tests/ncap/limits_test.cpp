// Each job runs under a cap on memory and processor time, which a refusal stays far below.

#include <fmt/core.h>

#include <algorithm>

#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

/// With {0} as 1, 2, … and {1} as the number before.
std::string repeated(int count, const char* pattern) {
  std::string all;
  for (int i = 1; i <= count; ++i) {
    all += fmt::format(fmt::runtime(pattern), i, i - 1);
  }
  return all;
}

/// RIG stands for the folder with these files, also before a name.
Output capped(const Files& files, const Words& arguments = {"run", "RIG"},
              const char* program = "ncap") {
  const Folder folder(files);
  Words command{"prlimit", "--cpu=200"};
#ifndef __SANITIZE_ADDRESS__
  command = {"prlimit", "--cpu=60", "--as=2000000000"};
#endif
  command.push_back(binary_dir() / "bin" / program);
  for (const std::string& argument : arguments) {
    command.push_back(argument.starts_with("RIG") ? folder.path().string() + argument.substr(3)
                                                  : argument);
  }
  return execute(command);
}

testing::AssertionResult refuses(const Output& output, const std::string& figure) {
  return output.status == 1 || output.status == 2
             ? has(output.err, {"limit of " + figure})
             : testing::AssertionFailure() << "status " << output.status << output.err;
}

Files rig_having(const std::string& body, const std::string& expression = "1") {
  return {{"rig.xml", rig(body + R"(<Measurand name="y" expression=")" + expression + R"("/>)")}};
}

Files meter_having(const std::string& accuracy, const std::string& expression = "V") {
  return volts(sim(channel(R"(value="1")", "<Accuracy>" + accuracy + "</Accuracy>")), expression);
}

TEST(Limits, OfFiles) {
  EXPECT_TRUE(refuses(capped({{"rig.xml", std::string((64U << 20U) + 1, ' ')}}), "64 MiB"));
  EXPECT_TRUE(refuses(capped({}, {"show", "/dev/zero"}, "teds"), "64 MiB"));
  EXPECT_TRUE(refuses(capped(rig_having(R"(<Import name="x" file="/dev/zero"/>)")), "64 MiB"));
  EXPECT_TRUE(refuses(capped(rig_having(""), {"serve", "RIG", "--config", "/dev/zero"}), "64 MiB"));
  EXPECT_TRUE(refuses(
      capped({{"chip", "\1" + std::string(2U << 20U, '\xFF')}}, {"show", "RIG/chip"}, "teds"),
      "1 MiB"));
}

TEST(Limits, OfXml) {
  EXPECT_TRUE(refuses(capped(rig_having(repeated(1'000'000, "<a/>"))), "1000000 elements"));
  EXPECT_TRUE(refuses(capped(rig_having("<Input" + repeated(200'000, R"( a{}="")") + "/>")),
                      "100 attributes"));
  EXPECT_TRUE(refuses(capped(rig_having(repeated(100'000, "<a>"))), "100"));
  const Output errors = capped(rig_having(repeated(
      20'000, R"(<Measurand name="y{0}" expression="x{0}"/><Quantity name="q{0}" value="1"/>)")));
  EXPECT_TRUE(refuses(errors, "200 errors"));
  EXPECT_EQ(std::ranges::count(errors.err, '\n'), 201);
}

TEST(Limits, OfWhatIsTyped) {
  const std::string deep = std::string(100'000, '(') + "1" + std::string(100'000, ')');
  EXPECT_TRUE(has(capped(rig_having("", deep)).out, {"y = 1"}));
  EXPECT_TRUE(refuses(capped(meter_having(R"(<Total limit=")" + deep + R"("/>)")), "1000 bytes"));
  EXPECT_TRUE(refuses(capped(rig_having("", "1[" + repeated(1000, "m ") + "]")), "200 bytes"));
  Files archive = rig_having(R"(<Import name="x" file="a.json"/>)");
  archive["a.json"] = R"({"CLASS": )" + std::string(100'000, '[');
  EXPECT_TRUE(refuses(capped(archive), "100 levels"));
}

TEST(Limits, OfLogs) {
  Files files = meter_having("");
  files["log.csv"] = "v\n" + repeated(100'000, "{}\n") + std::string(17U << 20U, '1');
  EXPECT_TRUE(refuses(capped(files, {"batch", "RIG", "RIG/log.csv"}), "16 MiB"));
  EXPECT_EQ(capped(files, {"batch", "RIG", "/dev/zero"}).status, 1);
}

TEST(Limits, OfMeansAndTrials) {
  EXPECT_TRUE(refuses(capped(meter_having("", "mean(V, 1e9)")), "1000000"));
  EXPECT_TRUE(refuses(
      capped(meter_having(repeated(50, R"(<Offset name="o{}" standard="1"/>)"), "mean(V, 1e6)")),
      "50000000"));
  EXPECT_TRUE(
      refuses(capped(rig_having(""), {"run", "RIG", "--monte-carlo", "1e12"}), "100000000"));
  EXPECT_TRUE(refuses(capped(rig_having(""), {"run", "RIG", "--samples", "1e12"}), "1000000000"));
}

TEST(Limits, OfLeaves) {
  const auto converter = [](const char* device, int channels) {
    return sim(
        R"(<Accuracy name="adc">)" + repeated(1000, R"(<Offset name="o{}" standard="1"/>)") +
        "</Accuracy>" +
        repeated(channels,
                 fmt::format(R"(<Channel name="c{{0}}" role="{}{{0}}" unit="V" accuracy="adc"/>)",
                             device)
                     .c_str()));
  };
  Files files = rig_having("");
  files["a.xml"] = converter("a", 2001);
  EXPECT_TRUE(refuses(capped(files), "2000000"));
  files["a.xml"] = converter("a", 1001);
  EXPECT_TRUE(refuses(capped(files), "1000000 leaves"));
}

TEST(Limits, OfCorrelations) {
  const auto chain = [](int links) {
    return rig_having(
        R"(<Quantity name="x0" value="1" standard="1e-3"/>)" +
            repeated(
                links,
                R"(<Quantity name="x{0}" value="1" standard="1e-3"/><Correlation between="x{0}" and="x{1}" r="0.5"/>)"),
        "(x0" + repeated(links, " + x{}") + ")^2");
  };
  // u = 2 · 10⁴ · 10⁻³ · √(10⁴ + 9999) = 2828
  EXPECT_TRUE(has(capped(chain(9999)).out, {"y = 1.000000(28)e8"}));
  EXPECT_TRUE(refuses(capped(chain(10'000)), "10000"));
  EXPECT_TRUE(refuses(
      capped(rig_having("<Observations>" + repeated(5000, R"(<Series name="s{}">1 2</Series>)") +
                        "</Observations>")),
      "250"));
}

#ifndef __SANITIZE_ADDRESS__
Output in_100_megabytes(const Folder& folder, const Words& options) {
  Words command{"prlimit", "--as=100000000", binary_dir() / "bin/ncap", "run", folder.path()};
  command.insert(command.end(), options.begin(), options.end());
  return execute(command);
}

TEST(Limits, OfMemoryAreARefusalAndResultsComeOneByOne) {
  const Folder chain(rig_having(R"(<Measurand name="y0" expression="0"/>)" +
                                    repeated(1000, R"(<Quantity name="x{0}" value="1" standard="1"/>
                        <Measurand name="y{0}" expression="y{1} + x{0}"/>)"),
                                "y1000"));
  // Its budgets have half a million entries, and take 90 MB as text alone.
  const Output whole =
      execute({"sh", "-c", R"(prlimit --as=100000000 "$0" run "$1" --json | grep '"text": "1000')",
               binary_dir() / "bin/ncap", chain.path()});
  EXPECT_EQ(whole.err, "");
  EXPECT_TRUE(has(whole.out, {"1000(32)"}));
  EXPECT_TRUE(refuses(in_100_megabytes(chain, {"--report", chain.path() / "r.html"}),
                      "this machine's memory"));
  EXPECT_TRUE(refuses(in_100_megabytes(chain, {"--monte-carlo", "1e8"}), "this machine's memory"));
}
#endif

TEST(Limits, OfAdvice) {
  Files files = rig_having(repeated(100, R"(<Input name="v{0}" role="r{0}" unit="V"/>)"));
  files["daq.xml"] = sim(repeated(100, R"(<Accuracy name="adc{0}"><Offset standard="1"/></Accuracy>
      <Channel name="c{0}" role="r{0}" unit="V" accuracy="adc{0}"><Source value="1"/></Channel>)"));
  EXPECT_TRUE(refuses(capped(files, {"advise", "RIG"}), "2000"));
}

}  // namespace
}  // namespace leafwise::test
