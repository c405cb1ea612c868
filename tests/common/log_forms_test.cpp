// Where instruments put their tables, units and times.

#include <fmt/core.h>

#include "common/logs/log.hpp"
#include "common/text/words.hpp"
#include "framework/units/unit.hpp"
#include "ncap/host/log_reading.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/folder.hpp"

namespace leafwise::test {
namespace {

using Numbers = std::vector<double>;

logs::Log read_column(const std::string& content, const std::string& name,
                      const logs::Hints& hints = {}) {
  return logs::read_log(Folder(Files{{"log", content}}) / "log", {name}, ncap::log_units(), hints);
}

/// -1 for a cell without a number.
Numbers numbers_of(const logs::Log& log) {
  return transformed(log.columns[0].cells, [](const logs::Cell& cell) {
    return cell.kind == logs::Cell::Kind::number ? cell.value : -1;
  });
}

std::string remarks_of(const logs::Log& log) {
  return text::join(transformed(log.remarks, &logs::Remark::message), "\n");
}

TEST(LogTable, IsFoundWhateverStandsAroundIt) {
  for (const auto& [content, name, unit] : std::vector<std::array<std::string, 3>>{
           {"Time (s)   Axial force (kN)\n0  1.5\n1  2.5\n", "Axial force", "kN"},
           {"Time  U\n2026-03-17 10:00:00  1.5\n2026-03-17 10:00:01  2.5\n", "U", ""},
           {"Pixels: 2\n>>>Begin<<<\n400,125\t1,5\n400,250\t2,5\n", "#2", ""},
           {"x-axis,1,2\nsecond,Volt,Volt\n0,7,1.5\n1e-9,8,2.5\n", "2", "Volt"},
           {"Time,101,102\n0,7,1.5\n1,8,2.5\n", "102", ""},
           {"time,5V,12V\n0,7,1.5\n1,8,2.5\n", "12V", ""},
           {"Source,CH1,\nVertical Units,V,\nPeriod,2.5E-10,\nFirmware,V1.06,\nMode,Detail,\n"
            "Waveform Data,\n0,1.5,\n1,2.5,\n",
            "CH1", "V"},
           {"TraceName,CH1,CH2\nBlockSize,2,2\nVUnit,V,mA\nHResolution,1e-6,1e-6\n\n,7,1.5\n,8,2."
            "5\n",
            "CH2", "mA"},
           {"Record Length,2,,0,1.5\nVertical Units,V,,1,2.5\n,,,,\n", "#5", ""},
           {"# Column 1: Time (s)\n# Column 2: Load (N)\n# Points: 2\n0,1.5\n1,2.5\n", "Load", "N"},
           {"\"  Freq (Hz)   Gain   Phase (deg)\"\n1,7,1.5\n2,8,2.5\n", "Phase", "deg"},
           {"Time,U (V)\nLow limit,0\nHigh limit,5\n10:00,1.5\n10:01,2.5\n", "U", "V"},
           {"U (V),T,\n1.5,20,\n2.5,22,\n2,21,average\n", "U", "V"},
           {"Unit,U (V),T\n1,1.5,20\n2,2.5,21\n", "U", "V"},
           {"Unit,U,T\nA,1.5,20\nB,2.5,21\n", "U", ""},
           {"U (V),Unit,T\n7,V,1.5\n8,V,2.5\n", "T", ""},
           {"T,U,Range\n20,1.5,mV\n21,2.5,V\n", "U", ""},
           {"Time,U,T\n,101,102\n,mV,C\n0,1.5,20\n1,2.5,21\n", "U", "mV"},
           {"U,T\nin mV,in °F\n1.5,68\n2.5,69\n", "U", "mV"},
           {"name,U (V)\nS1,1.5\nS2,2.5\nMean,2\n", "U", "V"},
           {"time,U (V)\n10:00,1.5\n10:01,2.5\n,4\n", "U", "V"},
           {"t,U (V)\n0,1.5\n1,2.5\n\n-----BEGIN SIGNATURE-----\n4fA0x\n", "U", "V"},
           {"\tPt\tU\n\t#\tV\n\t0\t1.5\n\t1\t2.5\nEOC\tQUANT\t-0.29\tOpen\n", "U", "V"}}) {
    const logs::Log log = read_column(content, name);
    EXPECT_EQ(numbers_of(log), (Numbers{1.5, 2.5})) << content;
    EXPECT_EQ(log.columns[0].unit, unit) << content;
  }
}

TEST(LogTable, ThatCannotBeToldIsRefusedWithItsLinesAndTheOption) {
  const std::string two = "a,b\n1,1.5\n2,2.5\n3,3.5\n\nx,y,z\n1,7,8\n2,7,8\n3,9,8\n";
  EXPECT_TRUE(has(thrown([&] { read_column(two, "#2"); }),
                  {"log:1", "lines 1 to 4", "lines 6 to 9", "--header-line 1", "--header-line 6"}));
  const logs::Log first = read_column(two, "#2", {.header_line = 1});
  EXPECT_EQ(numbers_of(first), (Numbers{1.5, 2.5, 3.5}));
  EXPECT_TRUE(has(remarks_of(first), {"another table", "--header-line 6"}));
  EXPECT_EQ(numbers_of(read_column(two, "#2", {.header_line = 6})), (Numbers{7, 7, 9}));
  EXPECT_EQ(numbers_of(read_column(two, "y")), (Numbers{7, 7, 9}));
  EXPECT_TRUE(
      has(thrown([&] { read_column(two, "y", {.header_line = 5}); }), {"log:5", "no header"}));

  EXPECT_EQ(numbers_of(
                read_column("Title\nx,1.5,7\nTotal,no,no\ny,2.5,8\n", "Title", {.header_line = 1})),
            (Numbers{-1, -1, -1}));

  const std::string pairs = "0,512\n1,498\n";
  EXPECT_TRUE(has(thrown([&] { read_column(pairs, "#1"); }), {"two whole numbers", "--decimal"}));
  EXPECT_EQ(numbers_of(read_column(pairs, "#2", {.decimal = text::DecimalMark::point})),
            (Numbers{512, 498}));
  EXPECT_EQ(read_column("Run,cold (V)\n0,1.5\n", "#2", {.header_line = 0}).columns[0].unit, "");
}

TEST(LogTable, KeepsEveryRowOfAnUntidySpreadsheet) {
  for (const auto& [content, numbers] : std::vector<std::pair<std::string, Numbers>>{
           {"U (V),T\nERR,ERR\n1,20\n2,21\n", {-1, 1, 2}},
           {"U,T,Op\n1,20,JS\nERR,ovf,JS\n2,21,JS\n", {1, -1, 2}},
           {"U,T,Op\n1,20,JS\nbad,noisy,JS\n2,21,JS\n", {1, -1, 2}},
           {"T,U,Op\n20,1,JS\n21,2,JS\nERR,3,JS\n", {1, 2, 3}},
           {"Comment,U,T\n,1,error\nok,2,21\n,3,22\nopen,4,error\n,5,24\n,6,25\n",
            {1, 2, 3, 4, 5, 6}},
           {"No,U\n1,1\n#2,2\n3,3\n", {1, 2, 3}},
           {"Mode,U\nAVG,1\nAVG,2\nAVG,3\n", {1, 2, 3}},
           {"Point,U\nlow,1\nmid,2\nmax,3\n", {1, 2, 3}},
           {"ID,U (V)\nblank,1\n101,2\n102,3\nQC,4\n", {1, 2, 3, 4}},
           {"Date,U\n2026-03-01,1\n,2\n2026-03-02,3\n,4\n", {1, 2, 3, 4}}}) {
    EXPECT_EQ(numbers_of(read_column(content, "U")), numbers) << content;
  }
}

TEST(LogTable, ARowBetweenBlanksThatLacksACellIsMissingWhole) {
  EXPECT_EQ(numbers_of(read_column("t U I\n0 1.5 7\n1 8\n2 2.5 9\n", "U")),
            (Numbers{1.5, -1, 2.5}));
}

TEST(LogTable, SaysWhatMayBeMisread) {
  for (const auto& [content, words] : std::vector<std::pair<std::string, std::string>>{
           {"n,value\n1,1.5\n2,2.5\nStdev,0.7\n", "\"Stdev\" starts a summary"},
           {"Time,value\nstart,1.5\n5,1.6\n10,1.7\n", "taken for settings"},
           {"n;value\n1;1.002\n", "--decimal"},
           {"time,value\n0,1.5,7\n1,2.5,8\n", "2 names for 3 columns"},
           {"t,sensor,value\n0,a,1.5\n0,b,70\n1,a,2.5\n1,b,71\n", "several channels"}}) {
    EXPECT_TRUE(has(remarks_of(read_column(content, "value")), {words})) << content;
  }
}

TEST(LogUnit, IsFoundInAHeading) {
  for (const auto& [heading, unit] :
       std::vector<std::pair<std::string, std::string>>{{"Flow mL/min", "mL/min"},
                                                        {"Flow gal/min", "gal/min"},
                                                        {"Mass m/kg", "kg"},
                                                        {"Test Time/s", "s"},
                                                        {"U_mV", "mV"},
                                                        {"U <mV>", "mV"},
                                                        {"U (in mV)", "mV"},
                                                        {"C1 in V", "V"},
                                                        {"Pressure mBar", "mBar"},
                                                        {"Temp. Deg C", "°C"},
                                                        {"T (oF)", "°F"},
                                                        {"I (Amp DC)", "Amp"},
                                                        {"Load (KN)", "kN"},
                                                        {"[CH4]_ppm", "ppm"},
                                                        {"Sensor 1 mV", "mV"},
                                                        {"dV/dt", ""},
                                                        {"Channel A", ""},
                                                        {"Loop PV", ""},
                                                        {"Signal Min", ""},
                                                        {"Absorbance 500 nm", ""},
                                                        {"Flow smL/min", ""}}) {
    EXPECT_EQ(logs::split_heading(heading, is_unit).unit, unit) << heading;
  }
  EXPECT_TRUE(logs::split_heading("Flow smL/min", is_unit).may_hide_unit);
  EXPECT_TRUE(read_column("time,p\n,furlongs2x\n0,1\n", "p").columns[0].may_hide_unit);
}

TEST(LogUnit, CIsACoulombOnlyWhereTheNameSaysCharge) {
  for (const auto& [name, unit] :
       std::vector<std::pair<std::string, std::string>>{{"dQ", "coulomb"},
                                                        {"(Q-Qo)", "coulomb"},
                                                        {"Charge", "coulomb"},
                                                        {"Oven", "C"},
                                                        {"Discharge", "C"},
                                                        {"Charge air", "C"},
                                                        {"Charge temp", "C"}}) {
    EXPECT_EQ(logs::settled_unit({name}, "C"), unit) << name;
  }
}

TEST(LogUnit, MayChangeFromRowToRow) {
  for (const char* content : {"n,Reading,Unit\n1,2,V\n2,500,mV\n3,1,Ohm\n4,3,V\n5,4,\n",
                              "n,Reading\n1,2 V\n2,500 mV\n3,1 Ohm\n4,3V\n5,4 x\n"}) {
    const logs::Log log = read_column(content, "Reading");
    EXPECT_EQ(log.columns[0].unit, "V");
    EXPECT_EQ(numbers_of(log), (Numbers{2, 0.5, -1, 3, -1})) << content;
  }
  const logs::Log degrees = read_column("n,T,Unit\n1,20,C\n2,21,C\n3,212,F\n", "T");
  EXPECT_TRUE(near(degrees.columns[0].cells[2].value, 100));
  EXPECT_TRUE(has(
      thrown([] { read_column("Vertical Units,V\nt,U\n0,1\nVertical Units,mV\nt,U\n0,1\n", "U"); }),
      {"log:4", "another unit"}));
}

TEST(LogTime, IsFoundInEachForm) {
  // 2026-03-17 is day 20,529 since 1970, and so day 46,098 of a spreadsheet.
  const Time ten = text::date("2026-03-17T10:00:00");
  const Time later = ten + std::chrono::milliseconds(250);
  for (const auto& [content, time] : std::vector<std::pair<std::string, Time>>{
           {"Date&Time,ms,U\n2026-03-17 10:00:00,250,1\n", later},
           {"U,Date,Time,Fractional Seconds\n1,03/17/2026,10:00:00,.25\n", later},
           {"timestamp,U\n1773741600,1\n", ten},
           {"Cal due,Date,Time,U\n2027-01-01,2026-03-17,10:00,1\n", ten},
           {"Date,Time,,U\n2026-03-17,10:00,PM,1\n", ten + std::chrono::hours(12)},
           {"Date,Time,,U\n2026-03-17,12:00,AM,1\n", ten - std::chrono::hours(10)},
           {"timestamp,U\n1773741600250,1\n", later},
           {",U\n1773741600.25,1\n", later},
           {"Date,U\n46098.41667,1\n", ten},
           {"time (d),U\n46098.4166695602,1\n", later}}) {
    EXPECT_EQ(read_column(content, "U").times.at(0), time) << content;
  }
}

}  // namespace
}  // namespace leafwise::test
