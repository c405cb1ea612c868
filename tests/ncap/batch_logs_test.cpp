// One log, as each logger and spreadsheet would save it.

#include <fmt/core.h>

#include "common/text/encoding.hpp"
#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "ncap/daemon/record/export.hpp"
#include "tests/support/batch.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

Files thermometer_rig() {
  return {{"rig.xml", R"(<Rig name="t"><Input name="x" role="room" unit="degC"/>
                           <Measurand name="T" unit="degC" expression="x"/></Rig>)"},
          {"probe.xml", R"(<TEDS><Channel name="Temp" role="room" unit="degC">
                             <Accuracy><Offset standard="0.1"/></Accuracy></Channel></TEDS>)"}};
}

std::string in_utf16(const std::string& text) {
  return text::encode_like(std::string("\xFF\xFE\r\0\n\0", 6), text);
}

std::string labview_segment(const char* unit, const char* rows) {
  return fmt::format(
      "\t\nChannels\t1\t\nSamples\t1\t\nDate\t2026/12/"
      "20\t\nTime\t10:00:00,5\t\nY_Unit_Label\t{}\t\n"
      "X0\t0,0E+0\t\n***End_of_Header***\t\t\nX_Value\tTemp\tComment\n{}",
      unit, rows);
}

constexpr const char* labview_start =
    "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t,\n***End_of_Header***\t\n";

TEST(Loggers, EachGivesTheSameMean) {
  const std::string benchlink = R"(Name:,Data 1
Acquisition Date:,12/20/2026 10:00:00 AM
Total Channels:,2
Channel,Name,Function,Range,Resolution
101,,Temp (Type K),None,C
102,Room,Temp (Type K),None,F
Scan  Control:,Start Action:,Immediately
Scan,Time,101 (C),Alarm 101,102 <Room> (F),Alarm 102
1,12/20/2026 10:00:01:378,-9.9E+37,0,68.225,0
2,12/20/2026 10:00:02:361,-9.9E+37,0,24.350,0
)";
  const Words by_number{"--column", "room=102"};
  const std::vector<std::pair<std::string, Words>> logs{
      {"time,Temp\n2026-12-20T10:00:01,20.125\n2026-12-20T10:00:02,-4.25", {}},
      {"\xEF\xBB\xBFsep=;\r\nZeit;Temp [°C]\r\n20.12.2026 10:00:01;20,125\r\n20.12.2026 "
       "10:00:02;−4,25\r\n;\r\n",
       {}},
      {"Halle 2;;\r;;\rDatum;Uhrzeit;Temp in "
       "\260C\r20.12.2026;10:00:01;20,125\r20.12.2026;10:00:02;-4,25\r",
       {}},
      {"\"note\",\"when\",\"Temp / K\"\n\"a, \"\"b\"\"\nc\",\"20 Dec 2026 "
       "10:00\",\"293,275\"\n\"\",\"20 Dec 2026 10:01\",\"268,9\"\n",
       {}},
      {in_utf16("time\tTemp\n\t°F\n2026/12/20 10:00\t68.225\n2026/12/20 10:01\t24.35\n"), {}},
      {"time;Temp (mK)\n2026-12-20 10:00;293.275,0\n2026-12-20 10:01;268.900\n", {}},
      {"\"TOA5\",\"Temp\"\n\"TIMESTAMP\",\"RECORD\",\"Temp\"\n\"TS\",\"RN\",\"Deg "
       "C\"\n\"\",\"\",\"Avg\"\n"
       "\"2026-12-20 "
       "10:00:00.05\",1,20.125\n\"TOA5\",\"other\"\n\"TIMESTAMP\",\"RECORD\",\"Temp\"\n"
       "\"TS\",\"RN\",\"Deg C\"\n\"\",\"\",\"Avg\"\n\"2026-12-20 10:00:01\",2,-4.25\n",
       {}},
      {"\"Plot Title: 7\"\n\"#\",\"Date Time\",\"Temp, °F (LGR S/N: 1, SEN S/N: 1)\",\"Stopped "
       "(LGR S/N: 1)\"\n"
       "1,12/20/26 10:00:01 AM,68.225,\n2,12/20/26 10:00:02 AM,,Logged\n3,12/20/26 10:00:03 "
       "AM,24.350,\n",
       {}},
      {"Date Time;Temp (°F) LGR S/N: 2,  #2\n26.12.19 23:00:00;\n26.12.20 "
       "10:00:00;68,225\n26.12.20 10:00:01;24,35\n",
       {}},
      {labview_start + labview_segment("\260C", "0,000\t20,125\tOK\n") +
           labview_segment("\260C", "1,000\t-4,250\n"),
       {}},
      {in_utf16(benchlink), by_number},
      {text::replace_all(benchlink, ",", "\t"), {"--column", "room=Room"}},
      {"Record #,Time,Ch 102 (C),Alarm Output\n1,2026-12-20 10:00:00.3,2.0125e+01,0\n2,2026-12-20 "
       "10:00:01.3,-4.25,0\n",
       by_number}};
  for (auto [log, flags] : logs) {
    flags.insert(flags.end(), {"--every", "1h"});
    const BatchOutput output = batch(thermometer_rig(), log, flags);
    ASSERT_FALSE(output.rows.empty()) << log << output.err;
    EXPECT_EQ(output.rows.back().at("time"), "2026-12-20T10:00:00") << log;
    EXPECT_EQ(output.rows.back().at("T.n"), "2") << log;
    EXPECT_TRUE(near(output.rows.back().number("T"), (20.125 - 4.25) / 2)) << log;
  }
}

TEST(Loggers, ASecondHeaderWithAnotherUnitIsRefused) {
  for (const std::string& log :
       {labview_start + labview_segment("C", "0\t1\n") + labview_segment("F", "1\t2\n"),
        std::string("n,Temp\n,°C\n1,20\nn,Temp\n,°F\n2,68\n"),
        std::string("Temp (°C)\n1\nTemp (°F)\n2\n")}) {
    EXPECT_TRUE(has(batch(thermometer_rig(), log).err, {"second header"})) << log;
  }
}

TEST(Loggers, NoRowIsTakenForTheHeaderAndNoUnitIsPassedOver) {
  const Words third{"--column", "room=#3"};
  for (const auto& [log, flags] : std::vector<std::pair<std::string, Words>>{
           {"sample,operator,reading\nS1,ann,20\nS2,bob,\nS3,ann,20\n", third},
           {"Operator,Bob,lab\nRun,2,7\nsample,operator,T "
            "(K)\nS1,ann,293.15\nS2,bob,\nS3,ann,293.15\n",
            third},
           {"sample,Temp,kind\nS1,20,Temp\nS2,,Temp\nS3,20,Temp\n", {}},
           {"n,Temp/K\n1,293.15\n2,\n3,293.15\n", {}},
           {"time,Temp,ratio\ns,°F,1\n1,68,4\n2,,4\n3,68,4\n", {}},
           {"n,Temp\n,Inlet\n,°F\n1,68\n2,\n3,68\n", {}},
           {"Unit,°F\nTime,Temp\n1,68\n2,\n3,68\n", {}},
           {"\xEF\xBB\xBFn,Temp\n1,20\n\xEF\xBB\xBFn,Temp\n2,\n3,20\n", {}},
           {"name,Temp\nS1,\nS2,OL\nS3,20\n", {}}}) {
    const BatchOutput output = batch(thermometer_rig(), log, flags);
    ASSERT_EQ(output.rows.size(), 3U) << log << output.err;
    EXPECT_TRUE(near(output.rows[2].number("T"), 20)) << log;
  }
}

TEST(Loggers, SaysWhereAUnitOrATimeCouldBeMisread) {
  const Words hourly{"--every", "1h"};
  for (const auto& [log, flags, words] : std::vector<std::tuple<const char*, Words, const char*>>{
           {"n,T (Ré)\n1,68\n", {"--column", "room=T (Ré)"}, "no known unit"},
           {"n,Temp\n1,20\nn,Temp\n,°F\n2,68\n", {}, "another unit"},
           {"Temp,x,101\n1,2,3\nx,Temp,101\n3,4,5\n", {}, "second header"},
           {"2026-01-01,1,ok\n2026-01-02,2,ok\n", {"--column", "room=#2"}, "taken to be in degC"},
           {"date,time,Temp\n2026-12-20,10.00.00,1\n", hourly, "time of day"},

           {"time,Temp\n00:58.0,1\n", hourly, "no row has a time"},
           {"time (s),Temp\n1797775042010,1\n", hourly, "no row has a time"},
           {"time,Temp\n26/04/03 10:00,1\n", hourly, "--dates ymd"}}) {
    EXPECT_TRUE(has(batch(thermometer_rig(), log, flags).err, {words})) << log;
  }
  const char* apart =
      "date,n,time,Temp\n2026-12-20 00:00:00,1,10:00,1\n2026-12-21 00:00:00,2,10:00,2\n";
  EXPECT_EQ(
      batch(thermometer_rig(), apart, {"--every", "1h", "--time", "time"}).rows.at(1).at("time"),
      "2026-12-21T10:00:00");
}

TEST(Loggers, AQuotedCellOfSeveralLinesIsNeverCutInTwo) {
  std::string log = "note,Temp (C)\n";
  for (int i = 0; i < 30'000; ++i) {
    log += i % 1000 == 7 ? "1/2\" pipe,20\n" : "\"two\nlines\",20\n";
  }
  const BatchOutput output = batch(thermometer_rig(), log);
  EXPECT_EQ(output.rows.size(), 30'000U);
  EXPECT_EQ(output.err, "");
}

TEST(Loggers, WhatSettlesAMarkOrADateMayComeAtTheVeryEnd) {
  std::string log = "time;Temp\n";
  for (int i = 0; i < 40'000; ++i) {
    log += "01/02/2026 10:00;1,234\n";
  }
  const Folder folder(thermometer_rig());
  for (const char* line : {R"("$0" batch "$1" "$1"/log --every 1h)",
                           R"(cat "$1"/log | "$0" batch "$1" - --every 1h)"}) {
    const Words command{"sh", "-c", line, binary_dir() / "bin/ncap", folder.path()};
    folder.write("log", log + "13/02/2026 10:00;1,5\n");
    EXPECT_TRUE(has(execute(command).out, {"2026-02-01T10:00:00,1.234,"}));
    folder.write("log", log);
    EXPECT_TRUE(has(execute(command).err, {":2:", "\"1,234\"", "--decimal comma"}));
  }
  EXPECT_EQ(
      batch(thermometer_rig(), "n;Temp\n1;1,234\n", {"--decimal", "point"}).rows.at(0).at("T"),
      "1234");
  EXPECT_TRUE(has(batch(thermometer_rig(), "n;Temp\n1;1.234\n2;1,5\n").err, {"thousands"}));
}

TEST(Loggers, AStartAndAnIncrementGiveTimes) {
  for (const char* log :
       {"X,Temp,Start,Increment,\nSequence,degC,-2e-3,1e-3\n0,20,\n1,21,\n2,22,\n",
        "X0,-0.002\nSample Rate,1 kHz\nTemp (C)\n20\n21\n22\n"}) {
    const auto rows = batch(thermometer_rig(), log).rows;
    EXPECT_EQ(transformed(rows, [](const CsvRow& row) { return row.at("time"); }),
              (Strings{"-0.002", "-0.001", "0"}))
        << log;
  }
}

TEST(Loggers, AUnitIsNeverAssumedInSilence) {
  EXPECT_TRUE(has(batch(thermometer_rig(), "Temp\n20\n").err, {"taken to be in degC", "--unit"}));
  EXPECT_EQ(batch(thermometer_rig(), "Temp\n20\n", {"--unit", "room=degC"}).err, "");
  EXPECT_EQ(batch(thermometer_rig(), "Temp_mV\n20\n").rows.at(0).at("T.warnings"), "unit_unknown");
  EXPECT_TRUE(
      has(batch(thermometer_rig(), "dQ/C\n20\n", {"--column", "room=dQ"}).err, {"coulomb"}));
}

TEST(Loggers, AnExportOfTheRecordGivesARowForEachSample) {
  const std::string log =
      std::string(ncap::reading_header) +
      "2026-03-17T10:00:00.000Z,other/v,good,5,V,,,0,,\n"
      "2026-03-17T10:00:00.000Z,probe/Temp,good,1.234,degC,,,0,,\n"
      "2026-03-17T10:00:01.000Z,probe/Temp,stale,1.234,degC,,,1,,\"old, very\"\n"
      "2026-03-17T10:00:02.000Z,probe/Temp,good,300,K,,,1,,\n"
      "2026-03-17T10:00:03.000Z,probe/Temp,overload,,degC,,,0,,\n";
  const BatchOutput output = batch(thermometer_rig(), log);
  ASSERT_EQ(output.rows.size(), 4U) << output.err;
  EXPECT_EQ(output.rows[0].at("T"), "1.234");
  EXPECT_EQ(output.rows[1].at("T.status"), "missing");
  EXPECT_TRUE(near(output.rows[2].number("T"), 26.85));
  EXPECT_EQ(output.rows[3].at("T.status"), "overload");
  EXPECT_TRUE(has(output.err, {"log.csv:5: warning: a reading is held"}));
}

TEST(Loggers, RealFilesGiveTheirStatedFirstReadings) {
  for (const auto& [file, column, rows, first] :
       std::vector<std::tuple<const char*, std::string, std::size_t, double>>{
           {"campbell_toa5_cr1000.dat", "Temperature_Avg", 144, 4.218613},
           {"hobo_temp_rh.csv", "Temp", 964, 26.256},
           {"labview_comments_latin1.lvm", "Temperatura", 9, 5.479238}}) {
    const auto log = sample_data() / "loggers" / file;
    if (!std::filesystem::exists(log)) {
      GTEST_SKIP() << lacking(log);
    }
    const BatchOutput output =
        batch(thermometer_rig(), text::read_bytes(log), {"--column", "room=" + column});
    ASSERT_EQ(output.rows.size(), rows) << file;
    EXPECT_TRUE(near(output.rows[0].number("T"), first));
  }
}

}  // namespace
}  // namespace leafwise::test
