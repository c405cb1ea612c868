// What users made with release 1.0 must work for ever. The figures are derived by hand.

#include <csignal>

#include "common/text/file.hpp"
#include "common/text/json.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/folder.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"

namespace leafwise::test {
namespace {

std::filesystem::path frozen(const char* name) {
  return source_dir() / "tests/release-1.0" / name;
}

void expect_frozen_figures(const text::Json& report) {
  // The gauge has the components 3 mV and 4 mV, with r = 0.5. The shunt adds 0.2 % of 4 mA.
  const double gauge = 1e-3 * std::sqrt(9 + 16 + 12);
  const std::map<std::string, std::pair<double, double>> wanted{
      {"voltage", {4, gauge}},
      {"current", {4, std::hypot(gauge, 0.008)}},
      {"temperature", {20.1, 0.05}},
      {"sum", {3, std::hypot(0.3, 1 / root3)}}};
  ASSERT_EQ(report.at("results").size(), wanted.size());
  for (const text::Json& result : report.at("results")) {
    const auto& [value, u] = wanted.at(result.at("name"));
    EXPECT_EQ(result.at("status"), "good");
    EXPECT_TRUE(near(result.at("value").get<double>(), value));
    EXPECT_TRUE(near(result.at("u").get<double>(), u));
  }
}

TEST(Release, ItsRigRunsOnItsPluginsAndTheJsonKeepsItsKeys) {
  const Output output = run_ncap(
      {"run", frozen("rig"), "--json", "--plugins", binary_dir() / "tests/release-1.0/plugins"});
  ASSERT_EQ(output.status, 0) << output.err;
  const text::Json report = text::Json::parse(output.out);
  expect_frozen_figures(report);
  EXPECT_TRUE(has(output.out, {"warming_up"}));
  const text::Json keys = text::Json::parse(text::read_file(frozen("results.json"))).flatten();
  const text::Json now = report.flatten();
  for (const auto& [key, value] : keys.items()) {
    EXPECT_TRUE(now.contains(key) && now.at(key).is_string() == value.is_string()) << key;
  }
}

TEST(Release, ItsProgramGivesTheSame) {
  // u² = 9 + 16 + 12 = 37. The shares are 22/37 and 15/37, and r(y, a) = 5/√37.
  EXPECT_EQ(execute({binary_dir() / "tests/program_1_0"}).out,
            "y 50.0(61) V good 50 6.08276 9 12.1655 3 0 0.821995 0\n"
            "b 4 0.594595 normal 20 2\na 3 0.405405 normal 10 3\nrefused\n");
}

TEST(Release, ItsRecordOpensWholeAndGoesOn) {
  const Folder folder(Files{{"record.db", text::read_bytes(frozen("record.db"))}});
  const std::string record = folder / "record.db";
  const Words explain{"history", record, "--explain", "--json", "--at", "2026-12-21T03:32:26Z"};
  const Output before = run_ncap(explain);
  expect_frozen_figures(text::Json::parse(before.out));
  EXPECT_TRUE(has(before.out, {"gauge/v@10/zero", "lab/reference", "warming_up", "G1"}));
  EXPECT_TRUE(has(run_ncap({"history", record, "--readings", "--csv"}).out, {"probe/t", "0.2"}));

  Server daemon({binary_dir() / "bin/ncap", "serve", source_dir() / "examples/hall", "--listen",
                 "127.0.0.1:0", "--record", record},
                folder / "log");
  EXPECT_EQ(daemon.stop(SIGTERM), 0);
  EXPECT_EQ(run_ncap(explain).out, before.out);
}

}  // namespace
}  // namespace leafwise::test
