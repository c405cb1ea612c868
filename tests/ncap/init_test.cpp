#include "common/text/words.hpp"
#include "tests/support/batch.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

void fill_in(const Folder& folder, const std::string& limit) {
  const std::string todo =
      R"(<!-- TODO: <Accuracy><Total limit="X % of reading + Y"/></Accuracy> -->)";
  folder.write("device.xml",
               text::replace_all(folder.read("device.xml"), todo,
                                 "<Accuracy><Total limit=\"" + limit + "\"/></Accuracy>"));
}

TEST(Init, AnExpressionGivesARigThatInventsNoAccuracy) {
  const Folder folder;
  const Words command{"init", folder.path(), "--expression", "P = V^2 / R", "--unit",
                      "V=V",  "--unit",      "R=kohm",       "--unit",      "P=mW"};
  EXPECT_TRUE(has(run_ncap(command).out, {"--set V=VALUE --set R=VALUE"}));
  const MeasureOptions typed{.typed = {{"V", 2}, {"R", 1}}};
  const Measured blank = measure_folder(folder.path(), typed).at("P");
  EXPECT_EQ(blank.u, 0);
  EXPECT_EQ(blank.codes.at(0), "no_uncertainty");

  fill_in(folder, "1% of reading");
  EXPECT_TRUE(has(run_ncap(command).err, {"exists already"}));
  EXPECT_TRUE(
      near(measure_folder(folder.path(), typed).at("P").u, 4 * std::hypot(0.02, 0.01) / root3));
}

TEST(Init, ALogGivesAResultForEachColumnOfReadings) {
  const Folder folder(Files{{"a log.csv",
                             "Run 7\nScan;Time;101 (C);Alarm 101;p <&> [hPa];note\n"
                             "1;20.12.2026 10:00;20,5;0;1000;ok\n"}});
  ASSERT_EQ(run_ncap({"init", folder.path(), "--log", folder / "a log.csv"}).status, 0);
  fill_in(folder, "0.3");
  const CsvRow row = rows_of(run_ncap({"batch", folder.path(), folder / "a log.csv"}).out).at(0);
  EXPECT_EQ(row.size(), 1 + (2 * 4U));
  EXPECT_TRUE(near(row.number("ch101"), 20.5));
  EXPECT_TRUE(near(row.number("p.u"), 0.3 / root3));
  EXPECT_EQ(measure_folder(folder.path()).at("ch101").unit, "degC");
}

TEST(Init, WritesNothingForWhatItCannotRead) {
  const Folder folder(Files{{"log.csv", "a,b\n1,2\n"}});
  for (const auto& [flags, words] : std::vector<std::pair<Words, std::string>>{
           {{}, "--expression"},
           {{"--expression", "a b = c"}, "cannot name"},
           {{"--expression", "y = a", "--unit", "b=V"}, "no input or result"},
           {{"--expression", "y = a * c", "--log", folder / "log.csv"}, "no column \"c\""}}) {
    Words command{"init", folder / "rig"};
    command.insert(command.end(), flags.begin(), flags.end());
    EXPECT_TRUE(has(run_ncap(command).err, {words}));
    EXPECT_FALSE(std::filesystem::exists(folder / "rig"));
  }
}

}  // namespace
}  // namespace leafwise::test
