#include "common/text/json.hpp"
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

TEST(Init, WhatItWritesBatchTakesWithoutAnyFlag) {
  for (const auto& [log, flags] :
       std::vector<std::pair<std::string, Words>>{{"time,U (V),U (mV),u\n0,7,1.5,8\n", {}},
                                                  {"time,,pi,max\n0,7,1.5,8\n", {}},
                                                  {"time,a b,a_b,x² × y\n0,7,1.5,8\n", {}},
                                                  {"time,a,b,c\ns,NTU,FNU,V\n0,7,1.5,8\n", {}},
                                                  {"x;y\n1;2\n1;2\n1;2\ntime;a;b;c\n0;7;1,500;8\n",
                                                   {"--header-line", "5", "--decimal", "comma"}}}) {
    const Folder folder(Files{{"log.csv", log}});
    Words command{"init", folder / "rig", "--log", folder / "log.csv"};
    command.insert(command.end(), flags.begin(), flags.end());
    ASSERT_EQ(run_ncap(command).status, 0) << log;
    const Output output = run_ncap({"batch", folder / "rig", folder / "log.csv"});
    EXPECT_TRUE(has(output.out, {"\n0,7,0,good,no_uncertainty,1.5,0,good,no_uncertainty,8,"}))
        << log << output.err;
  }
}

TEST(Inspect, ShowsWhatWasUnderstood) {
  const Folder folder(
      Files{{"log.csv",
             "Model;X\nVertical Units;mV;mV\nTime;CH1;\x1b[2JCH2 (V)\n17.03.2026 10:00;1,5;7\n"
             "17.03.2026 10:01;2,5;8\nTotal;4;15\n"}});
  const Output output = run_ncap({"inspect", folder / "log.csv"});
  EXPECT_TRUE(
      has(output.out, {"semicolons", "decimal commas", "line 3", "2, in lines 4 to 5",
                       "from 2026-03-17T10:00:00 to 2026-03-17T10:01:00",
                       "2 lines above the readings", "summary, from line 6", "the settings"}));
  EXPECT_TRUE(lacks(output.out, "\x1b"));
  const auto json = text::Json::parse(run_ncap({"inspect", folder / "log.csv", "--json"}).out);
  EXPECT_EQ(json.at("columns").at(1), text::Json::parse(R"({"column": "CH1", "name": "CH1",
      "holds": "readings", "unit": "mV", "unit_from": "settings", "numbers": 2, "first": 1.5, "last": 2.5})"));
}

TEST(Inspect, SaysWhereTheTimeGoesBack) {
  const Folder folder(Files{{"log.csv", "time (s),U (V)\n0,1\n1,2\n-1,0\n2,3\n"}});
  EXPECT_TRUE(has(run_ncap({"inspect", folder / "log.csv"}).err, {"log.csv:4", "time goes back"}));
}

TEST(Init, WritesNothingForWhatItCannotRead) {
  std::string late = "a,b (V)\n";
  for (int i = 0; i < 3000; ++i) {
    late += "1,2.5\n";
  }
  const Folder folder(Files{{"log.csv", "a,b\n1,2\n"}, {"late.csv", late + "a,b (mV)\n1,2\n"}});
  for (const auto& [flags, words] : std::vector<std::pair<Words, std::string>>{
           {{}, "--expression"},
           {{"--expression", "a b = c"}, "cannot name"},
           {{"--expression", "y = a", "--unit", "b=V"}, "no input or result"},
           {{"--expression", "y = a + b", "--unit", "a=V", "--unit", "b=m"}, "nothing is made"},
           {{"--log", folder / "late.csv"}, "late.csv:3002"},
           {{"--expression", "y = a * c", "--log", folder / "log.csv"}, "no column \"c\""}}) {
    Words command{"init", folder / "rig/new"};
    command.insert(command.end(), flags.begin(), flags.end());
    EXPECT_TRUE(has(run_ncap(command).err, {words}));
    EXPECT_FALSE(std::filesystem::exists(folder / "rig"));
  }
}

}  // namespace
}  // namespace leafwise::test
