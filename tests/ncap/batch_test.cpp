#include "tests/support/batch.hpp"

#include <fmt/core.h>

#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

namespace fs = std::filesystem;

Files meter_with(const std::string& terms, const std::string& expression = "V") {
  return volts(sim(channel(R"(value="0")", terms)), expression);
}

constexpr const char* an_offset = R"(<Accuracy><Offset standard="0.1"/></Accuracy>)";

Files two_roles() {
  return {{"rig.xml",
           rig(R"(<Input name="a" role="left" unit="V"/><Input name="b" role="right" unit="V"/>
              <Measurand name="A" expression="a"/><Measurand name="Q" expression="a / b"/>)")},
          {"daq.xml", fmt::format(R"(<TEDS><Channel name="c1" role="left" unit="V">{0}</Channel>
              <Channel name="c2" role="right" unit="V">{0}</Channel></TEDS>)",
                                  an_offset)}};
}

Strings column_of(const BatchOutput& output, const std::string& name) {
  Strings cells;
  for (const CsvRow& row : output.rows) {
    cells.push_back(row.at(name));
  }
  return cells;
}

/// Runs a line of the shell, in which $0 is ncap and $1 the folder.
Output in_shell(const std::string& line, const Folder& folder) {
  return execute({"bash", "-c", line, binary_dir() / "bin/ncap", folder.path()});
}

TEST(Batch, GivesEachRowOfHallsExampleTheRangeThatItsReadingNeeds) {
  const fs::path hall = source_dir() / "examples/hall";
  const Output output = run_ncap({"batch", hall, hall / "log.csv", "--expanded", "--worst-case",
                                  "--component", "dmm/v@100/total"});
  const auto rows = rows_of(output.out);
  ASSERT_EQ(rows.size(), 6U);
  EXPECT_EQ(rows[0].at("time"), "2026-12-20 10:00:00");
  const auto check = [](const CsvRow& row, double v, double t, double limit) {
    const double rise = 1 + (3.93e-3 * (t - 20));
    const double p = 10 * v * v / rise;
    const double of_meter = 2 * p / v * limit;
    const double of_probe = p * 3.93e-3 / rise * (0.15 + (0.002 * t));
    const double u = std::hypot(of_meter / root3, of_probe / root3, p * 1e-5);
    EXPECT_TRUE(near(row.number("P"), p));
    EXPECT_TRUE(near(row.number("P.u"), u));
    EXPECT_TRUE(near(row.number("P.expanded"), 1.959963985 * u));
    EXPECT_TRUE(near(row.number("P.worst_case"), of_meter + of_probe + (p * 2e-5)));
    EXPECT_TRUE(near(row.number("P.u[dmm/v@100/total]"), v > 10 ? of_meter / root3 : 0));
  };
  check(rows[0], 0.8012, 21.4, (40e-6 * 0.8012) + 7e-6);
  check(rows[1], 4.9987, 24.9, (35e-6 * 4.9987) + 50e-6);
  check(rows[3], 12.031, 48.6, (45e-6 * 12.031) + 600e-6);
}

TEST(Batch, ABadCellSpoilsOnlyWhatNeedsItAndIsCounted) {
  const BatchOutput output =
      batch(two_roles(), "left,right\n1,2\n1,\n1,oops\n1\n9.9E37,2\n1,0\n,\n1,5,7\n3,\n\n,\n");
  EXPECT_EQ(output.status, 0);
  EXPECT_EQ(column_of(output, "A.status"), (Strings{"good", "good", "good", "good", "overload",
                                                    "good", "missing", "missing", "good"}));
  EXPECT_EQ(column_of(output, "Q"), (Strings{"0.5", "", "", "", "", "", "", "", ""}));
  EXPECT_TRUE(
      has(output.err, {R"(log.csv:3: warning: "right" has no reading (3 rows: lines 3, 8 and 10))",
                       R"("oops", not a number (1 row: line 4))", "short row (1 row: line 5)",
                       "overload", "Q is invalid: a division by zero (1 row: line 7)"}));
}

TEST(Batch, FindsColumnsByRoleChannelOrFlagAndConvertsTheirUnits) {
  EXPECT_EQ(batch(two_roles(), "C2 [mV],LEFT\n500,1\n").rows.at(0).at("Q"), "2");
  EXPECT_EQ(batch(two_roles(), "x,x,left\n1,4,8\n", {"--column", "right=#2"}).rows.at(0).at("Q"),
            "2");
  EXPECT_EQ(
      batch(two_roles(), "left,right (A)\n1,500\n", {"--unit", "right=mV"}).rows.at(0).at("Q"),
      "2");
  for (const auto& [log, flags, words] : std::vector<std::tuple<const char*, Words, Strings>>{
           {"left,U\n1,2\n", {}, {"log.csv:1", "role right", "left and U", "--column right="}},
           {"left,U1\n1,2\n", {"--column", "right=U2"}, {"no column \"U2\"", "left and U1"}},
           {"left,right (A)\n1,2\n", {}, {"dimensions", "--unit"}},
           {"left,right\n1,2\n", {"--column", "rihgt=right"}, {"--column rihgt", "\"right\""}},
           {"left,right\n1,2\n", {"--component", "daq/c1/ofset"}, {"daq/c1/offset"}}}) {
    const BatchOutput output = batch(two_roles(), log, flags);
    EXPECT_EQ(output.status, 1);
    EXPECT_EQ(output.out, "");
    EXPECT_TRUE(has(output.err, words));
  }
}

TEST(Batch, ASpareWithAColumnOfItsOwnServesWhereTheMeterHasNone) {
  Files files = meter_with(an_offset);
  files["spare.xml"] = sim(channel(R"(value="0")", R"(<Accuracy><Offset standard="2"/></Accuracy>)",
                                   R"(priority="-1")"));
  EXPECT_EQ(column_of(batch(files, "dmm/v,spare/v\n1,7\n,8\n"), "y.u"), (Strings{"0.1", "2"}));
  EXPECT_EQ(column_of(batch(files, "n,v\n1,1\n2,\n"), "y.status"), (Strings{"good", "missing"}));
  EXPECT_EQ(column_of(batch(files, "U\n1\n", {"--column", "spare/v=U"}), "y.u"), Strings{"2"});
  EXPECT_EQ(column_of(batch(files, "v,U\n1,7\n,8\n", {"--column", "spare/v=U"}), "y.u"),
            (Strings{"0.1", "2"}));
  EXPECT_TRUE(has(batch(files, "spare/v\n1\n", {"--unit", "v=mV"}).err, {"has no column"}));
}

TEST(Batch, OpensNoDeviceAndAsksForARangeThatOnlyItKnows) {
  const auto meter = [](const char* attributes) {
    return volts(fmt::format(R"(<TEDS><Plugin name="scpi" address="/no/such/port"/>{}</TEDS>)",
                             channel(R"(query="READ?" rangeQuery="RANG?")", R"(<Accuracy>
        <Range upTo="1"><Offset standard="0.1"/></Range>
        <Range upTo="10"><Offset standard="2"/></Range></Accuracy>)",
                                     attributes)));
  };
  EXPECT_TRUE(has(batch(meter(""), "v\n0.5\n").err, {"known only to its device", "range="}));
  EXPECT_EQ(batch(meter(R"(range="10")"), "v\n0.5\n").rows.at(0).at("y.u"), "2");
}

TEST(Batch, ChecksACalibrationAtTheTimeOfEachRow) {
  const Files files =
      meter_with(std::string(R"(<Calibration date="2020-01-01" due="2021-03-31"/>)") + an_offset);
  const Strings turning{"", "calibration_expired"};
  EXPECT_EQ(column_of(batch(files, "t,v\n2021-03-31 23:59,1\n2021-04-01 00:00,1\n"), "y.warnings"),
            turning);
  // Either order is before that day, or after it.
  EXPECT_EQ(column_of(batch(files, "t,v\n01/02/2021,1\n06/07/2021,1\n"), "y.warnings"), turning);
  EXPECT_TRUE(
      has(batch(files, "t,v\n02/06/2021,1\n").err, {"log.csv:2", "day and month", "--dates dmy"}));
  EXPECT_EQ(batch(files, "t,v\n02/06/2021,1\n", {"--dates", "mdy"}).rows.at(0).at("y.warnings"),
            "");
}

TEST(Batch, LooksForNonlinearityWithOrWithoutTheFlagOfRelease1) {
  const Files files = meter_with(an_offset, "V * V");
  EXPECT_EQ(column_of(batch(files, "v\n0.01\n5\n"), "y.warnings"), (Strings{"nonlinear", ""}));
  EXPECT_EQ(column_of(batch(files, "v\n0.01\n5\n", {"--nonlinear"}), "y.warnings"),
            (Strings{"nonlinear", ""}));
}

TEST(Batch, TextFromTheLogStaysText) {
  const BatchOutput output =
      batch(meter_with(an_offset), "time;v\n2026-12-20;1\n=cmd();2\n-1,5;3\n@x;4\n");
  EXPECT_EQ(column_of(output, "time"), (Strings{"2026-12-20", "'=cmd()", "-1.5", "'@x"}));
}

TEST(Batch, ReadsAPipeInConstantMemory) {
  const Folder folder(meter_with(an_offset));
  const Output output = in_shell(R"((echo 'v (V)'; seq 3000000) |
      /usr/bin/time -f %M "$0" batch "$1" - --threads 2 | awk -F, '$1 == NR - 1 {++n} END {print n}')",
                                 folder);
  EXPECT_EQ(output.out, "3000000\n");
#ifndef __SANITIZE_ADDRESS__
  EXPECT_LT(std::stoi(output.err), 32'000) << "kB, for 20 MB of log and 60 MB of results";
#endif
}

TEST(Batch, NeverOverwritesTheLogOrLeavesHalfAFile) {
  const Folder folder(meter_with(an_offset));
  folder.write("log.csv", "v\n1\n");
  folder.write("out.csv", "as it was");
  fs::create_symlink("log.csv", folder / "link.csv");
  for (const char* line : {R"("$0" batch "$1" "$1"/log.csv -o "$1"/link.csv)",
                           R"("$0" batch "$1" - -o "$1"/log.csv < "$1"/log.csv)",
                           R"("$0" batch "$1" "$1"/log.csv >> "$1"/log.csv)"}) {
    EXPECT_TRUE(has(in_shell(line, folder).err, {"overwrite the log"}));
  }
  EXPECT_EQ(folder.read("log.csv"), "v\n1\n");

  // When the pipe has taken that much, rows have been written.
  in_shell(R"(exec 3> >(exec "$0" batch "$1" - -o "$1"/out.csv)
              (echo v; seq 300000) >&3; kill -KILL $!; wait $!)",
           folder);
  in_shell(R"((echo v; seq 300000; echo 1,234) | "$0" batch "$1" - -o "$1"/out.csv)", folder);
  EXPECT_EQ(folder.read("out.csv"), "as it was");
  EXPECT_EQ(in_shell(R"("$0" batch "$1" "$1"/log.csv -o "$1"/out.csv)", folder).status, 0);
  EXPECT_EQ(folder.read("out.csv"), "y,y.u,y.status,y.warnings\n1,0.1,good,\n");
}

constexpr const char* all_three_kinds =
    R"(<Accuracy><Offset standard="0.3"/><Linearity standard="0.4"/><Noise standard="12"/></Accuracy>)";

TEST(Every, NoiseAveragesDownAndACalibrationErrorDoesNot) {
  std::string log = "time,v\n";
  for (int i = 0; i < 100; ++i) {
    log += fmt::format("2026-12-20 10:{:02}:{:02},5\n", i / 2, 30 * (i % 2));
  }
  const BatchOutput output =
      batch(meter_with(all_three_kinds),
            log + "2026-12-20 11:00:00,7\n2026-12-20 11:01:00,\n2026-12-20 14:59:00,9.9e37\n",
            {"--every", "1h"});
  EXPECT_EQ(column_of(output, "time"),
            (Strings{"2026-12-20T10:00:00", "2026-12-20T11:00:00", "2026-12-20T14:00:00"}));
  EXPECT_EQ(column_of(output, "y"), (Strings{"5", "7", ""}));
  EXPECT_EQ(column_of(output, "y.n"), (Strings{"100", "1", "1"}));
  EXPECT_TRUE(near(output.rows[0].number("y.u"), 1.3));
  EXPECT_TRUE(near(output.rows[1].number("y.u"), std::hypot(0.5, 12)));
  EXPECT_EQ(output.rows[2].at("y.status"), "overload");
}

TEST(Every, TakesTheScatterWhereThatIsGreaterWithItsDegreesOfFreedom) {
  // s² = 10000/3 among four readings.
  const BatchOutput output =
      batch(meter_with(all_three_kinds), "t (s),v\n60,0\n61,100\n62,100\n63,0\n",
            {"--every", "1min", "--expanded", "--component", "y/scatter"});
  const CsvRow& row = output.rows.at(0);
  const double variance = 10000.0 / 12;
  EXPECT_EQ(row.at("time"), "60");
  EXPECT_TRUE(near(row.number("y.u[y/scatter]"), std::sqrt(variance)));
  EXPECT_TRUE(near(row.number("y.dof"), 3 * std::pow(1 + (0.25 / variance), 2)));
}

TEST(Every, GoesByTheLogsOwnClockAndSaysWhatItCannotRead) {
  const Files files = meter_with(an_offset);
  const std::string header = "\"Date Time, GMT-04:00\",v\n";
  const BatchOutput days = batch(
      files, header + "06/12/16 11:00 PM,1\nnever,9\n06/13/16 12:00 AM,2\n06/12/16 1:00 AM,3\n",
      {"--every", "1d"});
  EXPECT_EQ(column_of(days, "time"),
            (Strings{"2016-06-12T00:00:00-04:00", "2016-06-13T00:00:00-04:00",
                     "2016-06-12T00:00:00-04:00"}));
  EXPECT_TRUE(has(days.err, {"log.csv:3: warning: \"never\" is no time",
                             "log.csv:5: warning: the time goes back"}));
  EXPECT_TRUE(
      has(batch(files, header + "06/12/16 11:00 PM,1\n", {"--every", "1d"}).err, {"--dates"}));
  EXPECT_TRUE(has(batch(files, "v\n1\n", {"--every", "1d"}).err, {"--time"}));
  EXPECT_TRUE(has(batch(files, "time,v\n0,1\n", {"--every", "1d"}).err, {"--time-unit"}));
  EXPECT_EQ(batch(files, "v\n1\n", {"--every", "1m"}).status, 2);
}

TEST(Batch, AComponentThatCannotOccurIsRefused) {
  const std::string meter = sim(channel(
      R"(value="1")", R"(<Accuracy><Offset standard="1"/><Noise standard="1"/></Accuracy>)"));
  const std::string log = "time,v\n2026-12-20 10:00,1\n2026-12-20 10:01,2\n";
  for (const char* label : {"dmm/v/noise", "dmm/v/noise#mean3", "dmm/v/noise#mean2",
                            "dmm/v/offset#mean2", "dmm/v/noise#first", "y/scatter"}) {
    EXPECT_TRUE(
        has(batch(volts(meter, "mean(V, 2)"), log, {"--component", label}).err, {"--component: "}))
        << label;
  }
  EXPECT_TRUE(has(batch(volts(meter), log, {"--every", "1h", "--component", "dmm/v/noise"}).err,
                  {"NAME/scatter"}));
}

TEST(Batch, ARunThatFailsAtItsEndLeavesTheOldOutput) {
  const Folder folder(Files{{"out.csv", "old"}});
  EXPECT_EQ(batch(volts(sim(channel(R"(value="1")", ""))), "time,v\nsoon,1\n",
                  {"--every", "1d", "-o", folder / "out.csv"})
                .status,
            1);
  EXPECT_EQ(folder.read("out.csv"), "old");
}

TEST(Batch, AChangeOfUnitIsSeenAfterAnyNumberOfOtherWords) {
  std::string log = "v (V)\n";
  for (int i = 0; i < 300; ++i) {
    log += "1\nfault" + std::to_string(i) + "\n";
  }
  EXPECT_TRUE(has(batch(volts(sim(channel(R"(value="1")", ""))), log + "mV\n1000\n").err,
                  {"another unit"}));
}

TEST(Batch, FindsTheTimeAndTheOrderOfItsDates) {
  const Files files = volts(sim(channel(R"(value="1")", "")));
  const auto period = [&](const std::string& log, Words flags = {}) {
    flags.insert(flags.end(), {"--every", "1d"});
    const BatchOutput output = batch(files, log, flags);
    return output.rows.empty() ? output.err : output.rows[0].at("time");
  };
  EXPECT_EQ(period("TempSensor;Timeout;Time (s);v\n20;5;1700000000,5;1,5\n"),
            "2023-11-14T00:00:00");
  EXPECT_EQ(period("Zeitpunkt [s],v\n1700000000,1\n"), "2023-11-14T00:00:00");
  EXPECT_EQ(period("date,v\n03.04.2026,1\n"), "2026-04-03T00:00:00");
  EXPECT_EQ(period("date,v\n03.04.2026,1\n", {"--dates", "mdy"}), "2026-03-04T00:00:00");
  EXPECT_EQ(period("date,v\n02.13.2026,1\n03.04.2026,1\n"), "2026-02-13T00:00:00");
  EXPECT_TRUE(has(batch(files, "date,v\n02.13.2026,1\n03.04.2026,1\n", {"--every", "1d"}).out,
                  {"2026-03-04"}));
}

}  // namespace
}  // namespace leafwise::test
