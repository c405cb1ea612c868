#include <algorithm>

#include "common/logs/log.hpp"
#include "framework/units/unit.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/folder.hpp"

namespace leafwise::test {
namespace {

using Kind = logs::Cell::Kind;

logs::Log read(const std::string& content, const Strings& names = {"T"}) {
  return logs::read_log(Folder(Files{{"log.csv", content}}) / "log.csv", names, {is_unit});
}

TEST(Log, EverySpellingGivesTheSameNumbers) {
  for (const char* content :
       {"n,T (°C)\n1,20.5\n2,-4.25\n", "Title;\n;\nn;t [\260C]\r\n1;20,5\r\n\r\n2;-4,25\r\n",
        "sep=|\nn|T (°C)\n1|20.5\n2|−4.25", "n\tT\n\t°C\n1\t20.5\n2\t-4.25\n",
        "\"n\",\"T, °C (S/N: 1, 2)\"\n1,\"20,5\"\n2,\"-4,25\"\n", "T (°C)\n20,5\n-4,25\n",
        "T,logger 7\nmade,today\nn,T (°C)\n1,20.5\n2,-4.25\n"}) {
    const logs::Column column = read(content).columns[0];
    ASSERT_EQ(column.cells.size(), 2U) << content;
    EXPECT_EQ(column.unit, "°C") << content;
    EXPECT_EQ(column.cells[0].value, 20.5) << content;
    EXPECT_EQ(column.cells[1].value, -4.25) << content;
  }
}

TEST(Log, ReadsToa5) {
  const logs::Log log = read(R"("TOA5","T","CR1000"
"TIMESTAMP","RECORD","T"
"TS","RN","C"
"","","Avg"
"2024-05-01 10:00:00",1,4.5
"2024-05-01 10:10:00",2,"NAN"
)");
  EXPECT_EQ(log.columns[0].unit, "C");
  EXPECT_EQ(log.lines, (std::vector<std::size_t>{5, 6}));
  EXPECT_EQ(log.times[1], text::date("2024-05-01T10:10"));
  EXPECT_EQ(log.columns[0].cells[0].value, 4.5);
  EXPECT_EQ(log.columns[0].cells[1].kind, Kind::missing);
}

TEST(Log, ABadCellSpoilsOnlyItself) {
  const auto cells =
      read("n,T\n1,\n2,oops\n3,-9.9E37\n4,9.91E37\n5\n6,1,5\n7,\"2\n8,3\n").columns[0].cells;
  std::vector<Kind> kinds(cells.size());
  std::ranges::transform(cells, kinds.begin(), &logs::Cell::kind);
  EXPECT_EQ(kinds, (std::vector{Kind::missing, Kind::missing, Kind::overload, Kind::missing,
                                Kind::missing, Kind::missing, Kind::missing, Kind::number}));
  EXPECT_TRUE(has(cells[1].reason, {"log.csv:3", "oops"}));
}

TEST(Log, AnEmptyLineOfOneColumnIsAMissingReading) {
  const auto cells = read("T\n1\n\n3\n\n").columns[0].cells;
  ASSERT_EQ(cells.size(), 3U);
  EXPECT_EQ(cells[1].kind, Kind::missing);
}

TEST(Log, NeverGuesses) {
  EXPECT_TRUE(has(thrown([] { read("n;T\n1;1,234\n"); }), {"log.csv:2", "1,234", "thousands"}));
  EXPECT_EQ(read("n;T\n1;1,234\n2;1,5\n").columns[0].cells[0].value, 1.234);
  EXPECT_TRUE(has(thrown([] { read("T (K),T (°C)\n1,2\n"); }), {"column 1 or column 2"}));
  EXPECT_TRUE(
      has(thrown([] { read("T (left),p\n1,2\n"); }), {"no column \"T\"", "T (left) and p"}));
  EXPECT_TRUE(has(thrown([] { read(""); }), {"no header"}));
}

TEST(Log, DoubtsAUnitInCapitalsAndASecondHeader) {
  EXPECT_FALSE(is_unit(read("TIME,T (MV)\n1,2\n").columns[0].unit));
  EXPECT_EQ(read("Time,T (MW)\n1,2\n").columns[0].unit, "MW");
  EXPECT_EQ(read("n,T (K)\n1,2\nn,T (K)\n2,3\n").lines, (std::vector<std::size_t>{2, 4}));
  EXPECT_TRUE(
      has(thrown([] { read("n,T (mV)\n1,2\nn,T (V)\n2,3\n"); }), {"log.csv:3", "second header"}));
}

}  // namespace
}  // namespace leafwise::test
