// The octets here are written by hand from the format's tables.

#include <fmt/core.h>

#include <algorithm>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "teds/dot0/binary.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/property.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/sheet.hpp"

namespace leafwise::test {
namespace {

namespace dot0 = teds::dot0;

/// With its length before it, and its checksum after.
std::string framed(const std::string& block_in_hex) {
  const std::string block = bytes_of(block_in_hex);
  const std::string frame = bytes_of(fmt::format("{:08X}", block.size() + 2)) + block;
  unsigned sum = 0;
  for (const char octet : frame) {
    sum += static_cast<unsigned char>(octet);
  }
  return frame + bytes_of(fmt::format("{:04X}", 0xFFFF - sum));
}

/// A sensor from 0 to 500 Pa with an OError of 0.25, after a header and a unit.
std::string pressure(const std::string& header, const std::string& unit, const char* key = "00") {
  return fmt::format(
      "{} 0A 01 {} 0B 01 00 {} 0D 04 00 00 00 00 0E 04 43 FA 00 00 0F 04 3E 80 00 00", header, key,
      unit);
}

constexpr const char* of_2007 = "03 04 00 03 01 01";
constexpr const char* of_2024 = "03 05 00 FF 03 02 01";
constexpr const char* nested = "0C 0C 32 01 00 35 01 7E 36 01 82 37 01 7C";
constexpr const char* flat = "0C 0B 00 80 80 7E 82 7C 80 80 80 80 80";

TEST(Dot0, EveryEditionUnitFormAndDumpGivesTheSame) {
  const std::string block = pressure(of_2007, nested);
  for (const std::string& file :
       {framed(block), framed(pressure(of_2024, flat)),
        framed(pressure(of_2024, "0C 0A 00 80 80 7E 82 7C 80 80 80 80")),
        framed(block) + std::string(9, '\xFF'), bytes_of(block), block,
        text::replace_all(block, " ", ""),
        "# a remark\r\n{0x" + text::replace_all(text::lower(block), " ", ", 0x") + "};\r\n"}) {
    const Sheet sheet = sheet_of(file);
    EXPECT_EQ(sheet.format + sheet.errors, "1451.0");
    EXPECT_EQ(sheet.text("PhyUnits"), "Pa");
    EXPECT_EQ(std::pair(sheet.number("HiLimit"), sheet.number("OError")), std::pair(500.0, 0.25));
  }
}

TEST(Dot0, Dialects) {
  const std::string channel = pressure(of_2007, nested);
  const Sheet annex =
      sheet_of(framed(channel + " 12 09 28 01 00 29 01 02 30 01 0C 1F 03 31 01 02"));
  EXPECT_EQ(std::pair(annex.number("SigBits"), annex.number("SampMode")), std::pair(12.0, 2.0));
  const Sheet outside = sheet_of(framed(channel + " 12 06 28 01 01 29 01 04 2A 02 00 18"));
  EXPECT_EQ(outside.number("SigBits"), 24);
  const Sheet name = sheet_of(framed("03 04 00 0C 01 01 04 01 00 52 69 67"));
  EXPECT_EQ(name.text("TCName"), "Rig");
  for (const Sheet& sheet : {annex, outside, name}) {
    EXPECT_EQ(sheet.errors, "");
    EXPECT_TRUE(has(sheet.warnings, {"[dialect]"}));
  }
  EXPECT_EQ(sheet_of(framed("03 04 00 0C 01 02 04 00 01 00 05 00 03 52 69 67")).text("TCName"),
            "Rig");
}

TEST(Dot0, EachFaultHasItsOffsetAndCode) {
  const std::string uuid = " 04 0A 01 02 03 04 05 06 07 08 09 0A";
  const std::string meta = "03 04 00 01 01 01" + uuid;
  const std::string channel = framed(pressure(of_2007, nested));
  const std::vector<std::pair<std::string, Strings>> faults{
      {"00 00 00 0B 03 04 00 0C 01 01 04 01 00 FF 00",
       {"offset 13:", "0xFF00", "0xFFDA", "[checksum]"}},
      {"FF FF FF FF 03 04 00 0C 01 01 04 01 00 FF DA", {"offset 0:", "4294967295", "[truncated]"}},
      {framed(meta + " 0D 09 00 01"), {"offset 22:", "MaxChan declares 9", "[overrun]"}},
      {framed(meta), {"MaxChan", "[missing-field]"}},
      {framed(meta + " 0D 02 00 01 0A 02 00 00"), {"OholdOff", "[bad-value]"}},
      {framed(meta + " 0D 02 00 01 0D 02 00 02"), {"twice"}},
      {framed(meta + " 0D 02 00 01") + channel + channel, {"MaxChan is 1", "[channel-count]"}},
      {framed(meta + " 0D 02 00 01 0E 04 15 02 00 02"), {"lists channel 2", "[channel-count]"}},
      {framed("0D 02 00 01 " + meta), {"not the first", "[bad-header]"}},
      {framed("03 04 00 03 01 04" + uuid + " 0A 04 3F 80 00 00 0D 02 00 01"),
       {"TupleLength of 4", "Meta-TEDS"}},
      {framed(text::replace_all(pressure(of_2007, nested), "43 FA", "C3 FA")), {"[limits-order]"}},
      {"00000000: 03 04 00 0C 01 01", {"[bad-hex]"}}};
  for (const auto& [file, words] : faults) {
    EXPECT_TRUE(has(sheet_of(file).errors, words));
  }
  EXPECT_EQ(sheet_of(channel.substr(0, channel.size() - 3)).number("HiLimit"), 500);
}

TEST(Dot0, AnotherEditionKeepsTheValuesAndWhatIsUnknown) {
  const std::string unknown = " 63 02 AB CD C8 01 07";
  const std::string older = framed(pressure(of_2007, nested) + unknown);
  const std::string newer = framed(pressure(of_2024, flat) + unknown);
  EXPECT_EQ(converted(older, {.to = "1451.0"}), older);
  EXPECT_EQ(converted(older, {.to = "1451.0", .edition = dot0::Edition::of_2024}), newer);
  EXPECT_EQ(converted(newer, {.to = "1451.0", .edition = dot0::Edition::of_2007}), older);
}

TEST(Dot0, TimesOfBothEditions) {
  // 0x60000000 s is 2021-01-14T08:25:36Z, and 0x00012A05F2000000 is 5 s.
  const Sheet older = sheet_of(
      framed("03 04 00 05 01 01 0A 08 60 00 00 00 1D CD 65 00 0B 08 00 01 51 80 00 00 00 00"));
  EXPECT_EQ(older.text("LstCalDt"), "2021-01-14T08:25:36.500Z");
  EXPECT_TRUE(has(older.warnings, {"overdue since 2021-01-15"}));
  const Sheet newer = sheet_of(framed(
      "03 05 00 FF 05 02 01 0A 0A 00 00 60 00 00 00 00 00 00 00 0B 08 00 01 2A 05 F2 00 00 00"));
  EXPECT_EQ(newer.text("LstCalDt"), "2021-01-14T08:25:36.000Z");
  EXPECT_EQ(newer.number("CalInrvl"), 5);
}

Measured imported(const Files& sheets, const std::string& source, const char* unit = "kPa") {
  Files files = sheets;
  std::string imports;
  for (const auto& [name, bytes] : sheets) {
    imports += fmt::format(R"(<Import file="{}"/>)", name);
  }
  files["d.xml"] = sim(fmt::format(
      R"(<Channel name="p" role="p" unit="{}"><Source {}/>{}</Channel>)", unit, source, imports));
  files["rig.xml"] =
      rig(R"(<Input name="p" role="p" unit="Pa"/><Measurand name="y" expression="p"/>)");
  return measure(files).at("y");
}

TEST(Dot0, OErrorIsAStandardUncertainty) {
  const Files sheets{{"channel.bin", framed(pressure(of_2007, nested))}};
  EXPECT_TRUE(near(imported(sheets, R"(value="0.1")").components, {{"d/p/oerror", 0.25}}));
  EXPECT_EQ(imported(sheets, R"(value="0.6")").status, Status::out_of_range);
}

TEST(Dot0, ACalibrationTedsInItsOwnFileCorrectsTheCounts) {
  // 2 + 0.5·x, and then 1 + 2·(x − 10) + 0.5·(x − 10)².
  const std::string channel = framed(pressure(of_2007, nested, "01"));
  const std::string line = framed("03 04 00 05 01 01 14 0A 33 08 40 00 00 00 3F 00 00 00");
  const std::string curve = framed(
      "03 04 00 05 01 01 15 09 2B 01 02 2D 04 41 20 00 00 16 0E 33 0C 3F 80 00 00 40 00 00 00 3F "
      "00 00 00");
  EXPECT_TRUE(near(imported({{"a", line}, {"b", channel}}, R"(value="100" unit="1")").value, 52));
  EXPECT_TRUE(near(imported({{"a", channel + curve}}, R"(value="14" unit="1")").value, 17));
}

TEST(Dot0, XmlAndTextTeds) {
  const std::string xml =
      R"(<s:TransducerChannelTEDS xmlns:s="urn:x"><s:TransducerChannelTEDSDataBlock>
    <TEDSID><Value>0</Value></TEDSID><CalKey><Type/><Value>0</Value></CalKey><ChanType><Value>0</Value></ChanType>
    <PhyUnits><FiledType/><Value><interpret>0</interpret><meters>-1</meters><kilograms>1</kilograms><seconds>124</seconds></Value></PhyUnits>
    <LowLimt><Value>0</Value></LowLimt><HiLimit><Value>5E2</Value></HiLimit><OError><Value>0.25</Value></OError>
    </s:TransducerChannelTEDSDataBlock></s:TransducerChannelTEDS>)";
  EXPECT_EQ(converted(xml, {.to = "1451.0"}), framed(pressure(of_2007, nested)));
  EXPECT_TRUE(has(sheet_of(text::replace_all(xml, "0.25", "1,5x")).errors,
                  {"sheet:4: error: OError", "1,5x"}));

  const std::string identity =
      "<MetaIdentificationTEDSDataBlock><SerialNo>50</SerialNo></MetaIdentificationTEDSDataBlock>";
  const std::string binary =
      framed("03 04 00 02 01 01 0A 01 01 0B 04 14 02 65 6E 0C 02 00 00 " +
             teds::to_hex(teds::Bytes(identity.begin(), identity.end())) + " 3E 3C");
  EXPECT_EQ(sheet_of(identity).text("SerialNo"), "50");
  EXPECT_EQ(sheet_of(binary).text("SerialNo"), "50");
  EXPECT_EQ(converted(binary, {.to = "1451.0"}), binary);
}

TEST(Dot0, ADeviceOfOursShowsItsWorstUncertaintyAndComesBackWhole) {
  const std::string xml = text::read_file(source_dir() / "examples/hall/probe.xml");
  for (const auto edition : {dot0::Edition::of_2007, dot0::Edition::of_2024}) {
    const std::string binary = converted(xml, {.to = "1451.0", .edition = edition});
    const Sheet sheet = sheet_of(binary);
    EXPECT_EQ(sheet.errors + sheet.warnings, "");
    EXPECT_EQ(sheet.number("HiLimit"), 573.15);
    EXPECT_TRUE(near(sheet.number("OError"), (0.15 + 0.6) / root3, 1e-7));
    EXPECT_EQ(converted(binary, {.to = "xml"}), xml);
    for (std::size_t size = 0; size < binary.size(); ++size) {
      EXPECT_NE(sheet_of(binary.substr(0, size)).errors, "") << size;
    }
  }
}

TEST(Dot0, RandomTuplesSurviveWritingAndReading) {
  check_property(200, [] {
    dot0::Teds written{.code = dot0::channel_class,
                       .edition = pick(0, 1) == 0 ? dot0::Edition::of_2007 : dot0::Edition::of_2024,
                       .tuple_length = static_cast<std::uint8_t>(pick(1, 4))};
    dot0::Units units{static_cast<unsigned>(pick(0, 3))};
    std::ranges::generate(units.exponents, [] { return pick(0, 2) == 0 ? pick(-8, 8) / 2.0 : 0; });
    const auto& specs = dot0::class_of(written.code).specs;
    const double limit = pick(-99999, 99999) / 100.0;
    const teds::Bytes own(static_cast<std::size_t>(pick(0, 255)), 0xA5);
    written.tuples = {{12, find_spec(specs, "PhyUnits"),
                       encode_units(units, written.edition, written.tuple_length)},
                      {13, find_spec(specs, "LowLimit"),
                       encode_numbers(*find_spec(specs, "LowLimit"), {limit}, written.edition)},
                      {static_cast<unsigned>(pick(128, 255)), nullptr, own}};
    const teds::Bytes frame = write_binary(written);
    Diagnostics diagnostics;
    const dot0::Teds read = dot0::read_binary(frame, "", diagnostics).at(0);
    RC_ASSERT(!diagnostics.has_errors());
    RC_ASSERT(dot0::decode_units(read.tuples.at(0).value, read.tuple_length)
                  .value_or(dot0::Units{9})
                  .exponents == units.exponents);
    RC_ASSERT(dot0::number(read.tuples, "LowLimit").value_or(no_value) == limit);
    RC_ASSERT(read.tuples.at(2).value == own);
    RC_ASSERT(write_binary(read) == frame);
    dot0::read_binary(teds::ByteView(frame).first(
                          static_cast<std::size_t>(pick(1, static_cast<int>(frame.size()) - 1))),
                      "", diagnostics);
    RC_ASSERT(diagnostics.has_errors());
  });
}

TEST(Dot0, AnOErrorOf0InACalibrationLeavesThatOfTheChannel) {
  const std::string channel = framed(pressure(of_2007, nested));
  const std::string calibration = framed("03 04 00 05 01 01 0F 04 00 00 00 00");
  EXPECT_TRUE(has(converted(channel + calibration, {.to = "xml"}), {R"(standard="0.25")"}));
  EXPECT_TRUE(
      has(converted(channel + calibration + calibration, {.to = "xml"}), {"two Calibration TEDS"}));
}

TEST(Dot0, ASampleInsideASampleIsAStranger) {
  const Sheet sheet = sheet_of(framed(pressure(of_2007, nested) + " 12 05 12 00 28 01 01"));
  EXPECT_EQ(sheet.number("HiLimit"), 500);
}

TEST(Dot0, NoOErrorIsStatedThatWouldLeaveOutARoundedCoefficient) {
  const std::string device = R"(<TEDS><Channel name="v" role="v" unit="V" low="0" high="10">
    <Quantity name="g" value="1" step="0.1"/><Conversion expression="g * raw"/>
    <Accuracy on="value"><Offset standard="1 mV"/></Accuracy></Channel></TEDS>)";
  EXPECT_TRUE(std::isnan(sheet_of(converted(device, {.to = "1451.0"})).number("OError")));
}

}  // namespace
}  // namespace leafwise::test
