#include <fmt/core.h>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "teds/dcc/unit.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/sheet.hpp"
#include "tests/teds/certificates.hpp"

namespace leafwise::test::certificates {
namespace {

TEST(Dcc, Units) {
  const std::map<std::string, std::string> units{
      {R"(\milli\volt)", "mV"},
      {R"(\degreeCelsius)", "degC"},
      {R"(\one)", ""},
      {"gram", "g"},
      {"/kilogram", "kg"},
      {R"(\centi\metre\tothe{3})", "cm^3"},
      {R"(\micro\volt\volt\tothe{-1})", "uV V^-1"},
      {R"(\metre\per\second\tothe{2})", "m s^-2"},
      {R"(\kilogram\metre\tothe{2}\ampere\tothe{-2}\second\tothe{-3})", "ohm"}};
  for (const auto& [written, name] : units) {
    EXPECT_EQ(teds::dcc::translate_unit(written), name);
  }
  for (const char* bad : {R"(\furlong)", R"(\milli)", "V", "metre/second", "/metre/second"}) {
    EXPECT_TRUE(has(thrown([&] { teds::dcc::translate_unit(bad); }), {"no D-SI unit"}));
  }
}

TEST(Dcc, AnyTwoColumnsGiveTheSamePoints) {
  const std::string indications = column("measuredValue", "1.01 1.98", R"(\volt)");
  const auto row = [](const char* reference, const char* error, const char* u) {
    return "<list>" + column("referenceValue", reference, R"(\volt)") +
           column("measurementError", error, R"(\volt)", expanded(u)) + "</list>";
  };
  for (const std::string& list :
       {references() + errors(), indications + errors(), references() + indications + errors(),
        references() + column("measuredValue", "1.01 1.98", R"(\volt)", expanded("0.004 0.006")),
        references() + column("measurementError", "1 -1", R"(\percent)", expanded("0.4 0.3")),
        row("2", "-0.02", "0.006") + row("1", "0.01", "0.004")}) {
    EXPECT_TRUE(has(xml_of(certificate(result(list))),
                    {R"(<Calibration date="2026-01-05" due="2099-01-05" certificate="K &amp; 7">)",
                     R"(<Point indicated="1.01" reference="1" expanded="0.004" k="2"/>)",
                     R"(<Point indicated="1.98" reference="2" expanded="0.006" k="2"/>)"}));
  }
}

TEST(Dcc, ALargeKTellsTheDegreesOfFreedom) {
  // Student's 95 % quantile is 2.57 at 5 degrees of freedom.
  EXPECT_TRUE(
      has(xml_of(certificate(result(references() + column("measurementError", "0 0", R"(\volt)",
                                                          expanded("1e-3", "2.57"))))),
          {R"(k="2.57" dof="5")"}));
}

TEST(Dcc, RisingAndFallingRunsBecomeOnePointWithTheirSpread) {
  const std::string list = column("referenceValue", "1 1", R"(\volt)") +
                           column("measurementError", "0 6", R"(\milli\volt)", expanded("2"));
  // u² = 1² + 3²/3, in mV.
  EXPECT_TRUE(has(xml_of(certificate(result(list))),
                  {R"(indicated="1.003" reference="1" expanded="0.004")"}));
}

TEST(Dcc, TakesTheResultsAfterAnAdjustmentAndAsksWhereSeveralFit) {
  const std::string present = result(references() + errors());
  const std::string old = references() + errors("500 500");
  const std::string condition =
      "<influenceCondition><status>beforeAdjustment</status><data><list>" + old +
      "</list></data></influenceCondition>";
  EXPECT_TRUE(has(xml_of(certificate(present, condition)), {"1.01"}));
  EXPECT_TRUE(has(xml_of(certificate(result(old, "Before adjustment") + present)), {"1.01"}));
  EXPECT_TRUE(has(
      xml_of(certificate(result(old),
                         "<influenceCondition><status>beforeRepair</status></influenceCondition>")),
      {"--table"}));
  const std::string both = certificate(present + result(old, "Range 2"));
  EXPECT_TRUE(has(xml_of(both), {"several tables", "1 \"Table\"", "2 \"Range 2\"", "--table"}));
  EXPECT_TRUE(has(xml_of(both, {.table = 2}), {R"(indicated="1.5")"}));
}

TEST(Dcc, APercentageOfARatioIsRelativeAndAZeroRowKeepsAnUncertainty) {
  const std::string ratios = column("referenceValue", "0 2", R"(\milli\volt\volt\tothe{-1})");
  EXPECT_TRUE(has(xml_of(certificate(result(ratios + column("measurementError", "0 0.1",
                                                            R"(\percent)", expanded("0.01"))))),
                  {R"(indicated="2.002" reference="2" expanded="0.0002")",
                   R"(indicated="0" reference="0" expanded="0.0002")"}));
  EXPECT_TRUE(has(xml_of(certificate(result(
                      ratios + column("measurementError", "0 1", R"(\ppm)", expanded("1"))))),
                  {"relative or absolute"}));
}

TEST(Dcc, AFrequencyKeepsItsDigitsAndANearRepeatItsHysteresis) {
  EXPECT_TRUE(has(xml_of(certificate(result(
                      column("referenceValue", "1e7", R"(\hertz)") +
                      column("measurementError", "1.25e-6", R"(\hertz)", expanded("2e-7"))))),
                  {"10000000.00000125"}));
  EXPECT_TRUE(has(xml_of(certificate(result(
                      column("referenceValue", "0 5.01 10 4.99", R"(\volt)") +
                      column("measuredValue", "0 4.9 10 5.1", R"(\volt)", expanded("0.002"))))),
                  {R"(indicated="5" reference="5" expanded="0.127)"}));
}

TEST(Dcc, AColumnFromBeforeAnAdjustmentIsPassedOver) {
  const std::string old =
      text::replace_all(errors("500 500"), "</quantity>",
                        "<influenceConditions><influenceCondition><status>beforeAdjustment</"
                        "status></influenceCondition></influenceConditions></quantity>");
  EXPECT_TRUE(
      has(xml_of(certificate(result(references() + old))), {"before adjustment", "--table"}));
  EXPECT_TRUE(
      has(xml_of(certificate(result(references() + old + errors()))), {R"(indicated="1.01")"}));
}

TEST(Dcc, WhatWouldMakeTheUncertaintyOrTheSignWrongIsRefused) {
  const std::string flipped = certificate(
      result(references() + column("measuredValue", "1.001 2.001", R"(\volt)") + errors("-1 -1")));
  EXPECT_TRUE(has(xml_of(flipped), {"opposite sign"}));
  EXPECT_TRUE(
      has(run_teds({"validate", Folder(Files{{"c.dcc", flipped}}).path()}).err, {"opposite sign"}));
  const std::string relative =
      text::replace_all(column("measuredValue", "1 2", R"(\volt)"), "</quantity>",
                        "<relativeUncertainty/></quantity>");
  EXPECT_TRUE(has(xml_of(certificate(result(
                      column("referenceValue", "1 2", R"(\volt)", expanded("1e-5")) + relative))),
                  {"relativeUncertainty"}));
  EXPECT_TRUE(has(xml_of(certificate(result(references() + column("measurementError", "0 0",
                                                                  R"(\volt)", expanded("0"))))),
                  {"0 for every"}));
}

TEST(Import, NarrowerLimitsCannotShrinkAnImportedAccuracy) {
  Files files =
      volts(sim(channel(R"(value="1")", R"(<Import file="sheet.teds"/>)", R"(low="0" high="2")")));
  files["sheet.teds"] =
      sim(channel(R"(value="1")", R"(<Accuracy><Total limit="1% of span"/></Accuracy>)",
                  R"(low="0" high="20")"));
  EXPECT_TRUE(has(refusal(files), {"remove the channel's high"}));
}

TEST(Dcc, NeverGuesses) {
  const std::string unlabelled =
      column("a", "1 2", R"(\volt)") + column("b", "1.5 2.5", R"(\volt)", expanded("0.1"));
  const std::map<std::string, std::string> faults{
      {references() + column("measuredValue", "0.99 2.02", R"(\volt)") + errors(),
       "indication − reference"},
      {references() + column("measuredValue", "1 2", R"(\volt)"), "no uncertainty"},
      {references() + column("measuredValue", "1 2", R"(\ohm)", expanded("1")), "a curve"},
      {references() + column("measuredValue", "1 NaN", R"(\volt)", expanded("1")),
       "a number for each"},
      {references() + column("measuredValue", "1 2", R"(\volt)", expanded("1 2 3")),
       "3 entries for 2"},
      {unlabelled, "--indicated"}};
  for (const auto& [list, words] : faults) {
    EXPECT_TRUE(has(xml_of(certificate(result(list))), {words}));
  }
  EXPECT_TRUE(has(xml_of(certificate(result(unlabelled)), {1, 2, 1}),
                  {R"(indicated="1.5" reference="1")"}));
  EXPECT_TRUE(
      has(xml_of(certificate(result(column("b", "7", R"(\gram)", expanded("0.1")))), {.table = 1}),
          {R"(value="7" unit="g" expanded="0.1")"}));
}

TEST(Dcc, IntoADeviceKeepsEveryOtherByte) {
  const std::string head =
      "<!-- <Channel> 20 \260C -->\r\n<TEDS>\r\n\t<Channel name='t' role='t' unit='K'/>\r\n"
      "\t<Channel  name='v' role='v' unit='mV' description='a > b'>\r\n\t\t<!-- mine -->\r\n\t\t";
  const std::string tail = "\r\n\t</Channel>\r\n</TEDS>\r\n";
  const Folder folder({{"c.xml", certificate(result(references() + errors()))},
                       {"d.xml", head +
                                     "<Calibration certificate='old'><!-- why --><Point "
                                     "indicated='1' reference='1'/></Calibration>" +
                                     tail}});
  ASSERT_EQ(run_teds({"convert", folder / "c.xml", "--into", folder / "d.xml"}).status, 0);
  const std::string updated = folder.read("d.xml");
  EXPECT_TRUE(updated.starts_with(head + "<!-- why -->\r\n\t\t<Calibration date=")) << updated;
  EXPECT_TRUE(
      updated.ends_with("\t\t\t<Point indicated=\"1980\" reference=\"2000\" expanded=\"6\" "
                        "k=\"2\"/>\r\n\t\t</Calibration>" +
                        tail))
      << updated;

  EXPECT_EQ(
      run_teds({"convert", folder / "c.xml", "--into", folder / "d.xml", "--channel", "t"}).status,
      1);
  EXPECT_EQ(
      run_teds({"convert", folder / "c.xml", "--to", "1451.4", "-o", folder / "d.xml"}).status, 1);
  EXPECT_EQ(folder.read("d.xml"), updated);

  folder.write("e.xml",
               R"(<t:TEDS xmlns:t="urn:x"><t:Channel name="v" role="v" unit="V"/></t:TEDS>)");
  ASSERT_EQ(run_teds({"convert", folder / "c.xml", "--into", folder / "e.xml"}).status, 0);
  EXPECT_TRUE(has(folder.read("e.xml"), {"<t:Point ", "</t:Channel></t:TEDS>"}));
}

TEST(Dcc, ATedAndACertificateMakeABudget) {
  const Folder folder;
  std::filesystem::copy(source_dir() / "examples/load-cell", folder.path());
  ASSERT_EQ(run_teds({"convert", folder / "cell.hex", "--to", "1451.4", "-o", folder / "cell.ted"})
                .status,
            0);
  folder.write("amplifier.xml",
               text::replace_all(folder.read("amplifier.xml"), "cell.hex", "cell.ted"));
  // 1.2 mV/V is 300 N, less the error of 0.2 N. The amplifier's limit is 0.34 µV/V, or 0.085 N.
  EXPECT_TRUE(has(run_ncap({"run", folder.path()}).out,
                  {"F = 299.800(78) N", "amplifier/bridge/calibration"}));
  const Measured force = measure_folder(folder.path()).at("F");
  EXPECT_TRUE(near(force.u, std::hypot(0.06, 0.085 / root3), 1e-6));
  EXPECT_EQ(force.codes, Strings());
}

TEST(Validate, TakesFoldersAndChecksMeaning) {
  const Folder folder({{"notes.txt", "no data sheet"},
                       {"log.csv", "1,2\n"},
                       {"other.xml", "<html/>"},
                       {"a/d.xml", sim(channel("", R"(<Calibration due="2001-01-01"/>
                          <Accuracy><Range upTo="1"><Resolution step="1"/></Range></Accuracy>)",
                                               R"(high="5")"))}});
  const Output output = run_teds({"validate", folder.path()});
  EXPECT_EQ(output.out, "1 file: 0 errors, 3 warnings\n");
  EXPECT_TRUE(has(output.err, {"[no-uncertainty]", "[calibration-overdue]",
                               "d.xml:2: warning: Accuracy", "[range-not-covered]"}));
  EXPECT_TRUE(has(run_teds({"validate", folder / "notes.txt", "--json"}).out,
                  {R"("code": "unknown-form")", R"("valid": false)"}));
}

TEST(Dcc, SeveralColumnsOfErrorsAreNotGuessedAmong) {
  const std::string runs = references() + column("measuredValue", "1.01 1.98", R"(\volt)") +
                           errors() + column("measuredValue", "1.011 1.981", R"(\volt)") +
                           errors("11 -19");
  EXPECT_TRUE(has(xml_of(certificate(result(runs))), {"--indicated"}));
  EXPECT_TRUE(has(xml_of(certificate(result(runs)), {.indicated = 4, .reference = 1}),
                  {R"(indicated="1.981" reference="2" expanded="0.006")"}));
}

TEST(Dcc, ErrorsInMixedUnitsOfTemperatureAreDifferences) {
  const std::string list =
      column("referenceValue", "20 30", R"(\degreecelsius)") +
      column("measurementError", "0.2 0.1", R"(\kelvin \degreecelsius)", expanded("0.02"));
  EXPECT_TRUE(has(xml_of(certificate(result(list))), {R"(indicated="30.1" reference="30")"}));
}

TEST(Dcc, PointsThatLieCloseDoNotAllBecomeOne) {
  const std::string list = column("referenceValue", "0 1 2 3 4 5", R"(\volt)") +
                           column("measurementError", "0 0 0 0 0 0", R"(\volt)", expanded("1.5"));
  EXPECT_TRUE(has(xml_of(certificate(result(list))),
                  {R"(reference="0.5")", R"(reference="2.5")", R"(reference="4.5")"}));
}

TEST(Dcc, ACertifiedValueKeepsTheDigitsThatItsUncertaintyNeeds) {
  const std::string standard =
      column("measuredValue", "10000000.0000004", R"(\hertz)", expanded("2e-8"));
  EXPECT_TRUE(
      has(xml_of(certificate(result(standard)), {.table = 1}), {R"(value="10000000.0000004)"}));
}

TEST(Dcc, AnImportKeepsTheEarlierDueDateAndChecksTheSerialNumber) {
  const auto files = [](const std::string& sheet, const char* due) {
    Files all =
        volts(sim(R"(<Meta serial="A1"/>)" +
                  channel(R"(value="1.5")",
                          fmt::format(R"(<Import file="c.dcc"/><Calibration due="{}"/>)", due))));
    all["c.dcc"] = sheet;
    return all;
  };
  const std::string sheet = certificate(result(references() + errors()));
  EXPECT_EQ(measure(files(sheet, "2026-02-01")).at("y").codes, Strings{"calibration_expired"});
  EXPECT_EQ(measure(files(text::replace_all(sheet, "2099-01-05", "2026-02-01"), "2099-01-01"))
                .at("y")
                .codes,
            Strings{"calibration_expired"});
  Files superseded = files(sheet, "2020-01-01");
  superseded["dmm.xml"] =
      text::replace_all(superseded["dmm.xml"], "due=", R"(date="2019-01-01" due=)");
  EXPECT_EQ(measure(superseded).at("y").codes, Strings{});
  EXPECT_TRUE(has(run_teds({"show", source_dir() / "examples/load-cell/amplifier.xml"}).out,
                  {"2026-06-02"}));
  const Folder other(
      files(text::replace_all(sheet, "</coreData>", R"(</coreData><items><item><identifications>
    <identification refType="basic_serialNumber"><issuer>manufacturer</issuer><value>B2</value></identification></identifications></item></items>)"),
            "2099-01-01"));
  EXPECT_TRUE(has(run_ncap({"check", other.path()}).err, {"other-serial"}));
}

}  // namespace
}  // namespace leafwise::test::certificates
