#include "common/text/encoding.hpp"
#include "common/text/file.hpp"
#include "common/text/number.hpp"
#include "common/text/time.hpp"
#include "common/text/words.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/folder.hpp"

namespace leafwise::test {
namespace {

using namespace std::string_literals;

TEST(Number, TakesWhatPeopleType) {
  const Components written{{"1.5", 1.5},           {" +2e-3 ", 0.002}, {"1,5", 1.5},
                           {"−4,9", -4.9},         {"0,125", 0.125},   {".5", 0.5},
                           {"1234,567", 1234.567}, {"1.234", 1.234}};
  for (const auto& [text, value] : written) {
    EXPECT_EQ(text::number(text), value) << text;
  }
}

TEST(Number, RefusesAllElse) {
  for (const char* bad :
       {"", "1,5x", "2abc", "2.5.1", "1 000", "1,234.5", "nan", "inf", "1e999", "0x10", "+-1"}) {
    EXPECT_TRUE(has(thrown([&] { text::number(bad); }), {bad, "not a number"}));
  }
  EXPECT_TRUE(has(thrown([] { text::number("1,234"); }), {"thousands", "1.234", "1234"}));
  EXPECT_TRUE(has(thrown([] { text::probability("95"); }), {"95%"}));
}

TEST(Encoding, AllGiveTheSameText) {
  for (const std::string& bytes : {"a°\r\n"s,
                                   "\xEF\xBB\xBF"
                                   "a°\n"s,
                                   "a\xB0\r"s,
                                   "\xFF\xFE"
                                   "a\0\xB0\0\n\0"s,
                                   "\xFE\xFF\0a\0\xB0\0\n"s, "a\0\xB0\0\n\0"s}) {
    EXPECT_EQ(text::decode(bytes), "a°\n");
  }
  EXPECT_TRUE(has(thrown([] { text::decode("ab\0\1\2"s); }), {"not text"}));
}

TEST(Time, ReadsOnlyDatesThatAreCertain) {
  // 20 807 days lie between 1970-01-01 and 2026-12-20.
  EXPECT_EQ(text::date("2026-12-20"), Time(std::chrono::days(20807)));
  EXPECT_EQ(text::iso_time(text::date("20.12.2026 10:15:00.25")), "2026-12-20T10:15:00.250Z");
  EXPECT_EQ(text::iso_time(text::date("2026-12-20T01:00+02:00")), "2026-12-19T23:00:00.000Z");
  for (const char* bad :
       {"01/02/2024", "2026-02-30", "2026-12-20 13:00:00 PM", "1.5", "20.12.26", "1 2 2026", ""}) {
    EXPECT_FALSE(text::try_time(bad)) << bad;
  }
  for (const char* usual : {"12/20/2026", "20/12/2026", "20-12-2026", "20 Dec 2026", "20-DEC-2026",
                            "December 20, 2026", "2026/12/20 12:00 AM", "2026-12-20 00:00 UTC"}) {
    EXPECT_EQ(text::try_time(usual), Time(std::chrono::days(20807))) << usual;
  }
  EXPECT_EQ(text::try_time("12/20/2026 1:00:00:250 PM"), text::date("2026-12-20T13:00:00.25"));
}

TEST(Words, SuggestsOnlyWhatIsNear) {
  EXPECT_EQ(text::nearest("Totl", {"Offset", "Total"}), "Total");
  EXPECT_EQ(text::nearest("limti", {"limit", "label"}), "limit");
  EXPECT_EQ(text::nearest("Hysteresis", {"Offset", "Total"}), "");
}

TEST(File, AFailedWriteSaysWhy) {
  const Folder folder;
  EXPECT_TRUE(
      has(thrown([&] { text::write_file(folder / "absent/a.html", "x"); }), {"cannot write"}));
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

}  // namespace
}  // namespace leafwise::test
