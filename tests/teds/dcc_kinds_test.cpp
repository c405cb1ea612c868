// Certificates that are more than a labelled table of corrections: material measures, sensors'
// curves, columns in lists of their own, and relative uncertainties.

#include <fmt/format.h>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"
#include "tests/teds/certificates.hpp"

namespace leafwise::test::certificates {
namespace {

/// A quantity or a list, with a name in front of its content.
std::string named(const std::string& element, const char* name) {
  return std::string(element).insert(element.find('>') + 1, fmt::format("<name>{}</name>", name));
}

/// A quantity for each value.
std::string list_of(const Strings& values, const char* unit, const char* uncertainty) {
  const auto cell = [&](const std::string& x) {
    return column("", x.c_str(), unit, expanded(uncertainty));
  };
  return "<list>" + text::join(transformed(values, cell), "") + "</list>";
}

std::string weight() {
  return text::read_file(source_dir() / "tests/cases/files/certificate-of-a-weight/weight.dcc");
}

/// A rig whose result y is a channel with that content, beside the certificate c.dcc.
Files rig_with(const std::string& sheet, const std::string& inside, const char* unit) {
  return {{"c.dcc", sheet},
          {"d.xml",
           sim(fmt::format(R"(<Channel name="c" role="c" unit="{}">{}</Channel>)", unit, inside))},
          {"rig.xml", rig(fmt::format(R"(<Input name="c" role="c" unit="{0}"/>
                                         <Measurand name="y" unit="{0}" expression="c"/>)",
                                      unit))}};
}

Measured reading(const std::string& sheet, double value, const char* raw_unit, const char* unit,
                 const char* choice = "") {
  const std::string inside = fmt::format(
      R"(<Source value="{}" unit="{}"/><Import file="c.dcc" {}/>)", value, raw_unit, choice);
  return measure(rig_with(sheet, inside, unit)).at("y");
}

/// What `teds convert` says about it.
std::string told(const std::string& sheet, Strings options = {}) {
  const Folder folder(Files{{"c.dcc", sheet}});
  options.insert(options.begin(), {"convert", folder / "c.dcc", "--to", "xml"});
  return run_teds(options).err;
}

std::string with_item(const std::string& sheet, const char* items) {
  return text::replace_all(sheet, "</coreData>",
                           fmt::format("</coreData><items>{}</items>", items));
}

TEST(Measures, AWeightIsAValueAndItsTwoMassesAreAChoice) {
  EXPECT_TRUE(has(xml_of(weight()), {"several tables", "(1.0000009 kg)", "(1.0000004 kg)"}));
  const Measured y =
      measure(rig_with(weight(), R"(<Import file="c.dcc" table="2"/>)", "g")).at("y");
  EXPECT_TRUE(near(y.value, 1000.0004));
  EXPECT_TRUE(near(y.u, 0.0008));
  EXPECT_EQ(y.codes, Strings());
  EXPECT_TRUE(has(
      refusal(rig_with(weight(), R"(<Source value="1"/><Import file="c.dcc" table="2"/>)", "kg")),
      {"d.xml:1", "remove its Source"}));
}

TEST(Measures, AWeightThatIsReadAsItsNominalValueGainsItsDeviation) {
  const Measured y = reading(weight(), 1, "kg", "kg", R"(table="1")");
  EXPECT_NEAR(y.value, 1.0000009, 1e-13);
  EXPECT_TRUE(near(y.u, 2.5e-7));
  EXPECT_EQ(y.codes, Strings{"doubtful"});
}

TEST(Measures, OnePointThatFitsAnInstrumentTooIsReadAsTheChannelSuggestsAndDoubted) {
  const std::string sheet =
      certificate(result(column("nominalValue", "100", R"(\ohm)") +
                         column("measuredValue", "100.003", R"(\ohm)", expanded("0.001")) +
                         column("measurementError", "3", R"(\milli\ohm)", expanded("1"))));
  const Measured meter = reading(sheet, 100.003, "ohm", "ohm");
  EXPECT_NEAR(meter.value, 100, 1e-10);
  EXPECT_EQ(meter.codes, Strings{"doubtful"});
  EXPECT_EQ(reading(sheet, 100.003, "ohm", "ohm", R"(indicated="2" reference="1")").codes,
            Strings());
  const auto value_of = [](const std::string& content, const char* choice) {
    return measure(rig_with(content, fmt::format(R"(<Import file="c.dcc" {}/>)", choice), "ohm"))
        .at("y");
  };
  EXPECT_EQ(value_of(sheet, "").value, 100.003);
  EXPECT_EQ(value_of(sheet, "").codes, Strings{"doubtful"});
  EXPECT_EQ(value_of(sheet, R"(column="2")").codes, Strings());
  EXPECT_EQ(value_of(with_item(sheet, "<item><name>Standard resistor</name></item>"), "").codes,
            Strings());
}

TEST(Measures, ADeviationIsNotTakenForTheValueInSilence) {
  const std::string size = expanded("0.06");
  for (const std::string& list :
       {column("nominalValue", "50", R"(\milli\metre)") +
            column("x", "0.2", R"(\micro\metre)", size),
        column("deviationFromNominalLength", "0.2", R"(\micro\metre)", size)}) {
    EXPECT_EQ(measure(rig_with(certificate(result(list)), R"(<Import file="c.dcc"/>)", "mm"))
                  .at("y")
                  .codes,
              Strings{"doubtful"});
  }
  const Measured y =
      measure(
          rig_with(
              certificate(result(column("deviation", "0.2", R"(\micro\metre)", size))),
              R"(<Import file="c.dcc" column="1"/><Conversion expression="50[mm] + certified"/>)",
              "mm"))
          .at("y");
  EXPECT_NEAR(y.value, 50.0002, 1e-12);
  EXPECT_TRUE(near(y.u, 3e-5));
  EXPECT_EQ(y.codes, Strings());
}

TEST(Measures, AreToldByTheirNumbersOrElseDoubted) {
  const std::string nominal = column("nominalValue", "100", R"(\ohm)");
  const std::string error = column("measurementError", "3", R"(\milli\ohm)", expanded("1"));
  const auto measured = [](const std::string& uncertainty) {
    return column("measuredValue", "100.003", R"(\ohm)", uncertainty);
  };
  EXPECT_TRUE(has(xml_of(certificate(result(nominal + measured(expanded("0.001")) + error))),
                  {R"(value="100.003" unit="ohm" expanded="0.001")"}));
  const std::string either = certificate(result(nominal + measured("") + error));
  EXPECT_TRUE(has(xml_of(either), {R"(indicated="100.003" reference="100")"}));
  EXPECT_TRUE(has(told(either), {"reverses the correction", "[doubtful]"}));
  EXPECT_TRUE(
      has(xml_of(either, {.column = 2}), {R"(value="100.003" unit="ohm" expanded="0.001")"}));
}

TEST(Measures, ASourceThatIsLabelledAsAMeterIsDoubtedAndCanBeTurnedRound) {
  const std::string meter = certificate(
      result(references() + column("measuredValue", "1.01 1.98", R"(\volt)") + errors()));
  const std::string source = with_item(meter, "<item><name>Voltage Standard</name></item>");
  EXPECT_FALSE(has(told(meter), {"[doubtful]"}));
  EXPECT_TRUE(has(told(source), {"[doubtful]"}));
  EXPECT_EQ(reading(source, 1.5, "V", "V").codes, Strings{"doubtful"});
  EXPECT_TRUE(has(xml_of(source, {.indicated = 1, .reference = 2}),
                  {R"(indicated="2" reference="1.98" expanded="0.006")"}));
  EXPECT_TRUE(has(xml_of(source, {.column = 2}), {"2 rows", "--row"}));
  EXPECT_TRUE(
      has(xml_of(source, {.column = 2, .row = 2}), {R"(value="1.98" unit="V" expanded="0.006")"}));
}

TEST(Measures, AGaugeBlocksLengthIsChosenAmongItsValues) {
  const std::string block = certificate(
      result(named(column("", "0.02499987", R"(\metre)", expanded("8e-8")), "Central length") +
             named(column("", "-0.13", R"(\micro\metre)", expanded("0.08")), "Deviation") +
             named(column("", "0.05", R"(\micro\metre)", expanded("0.04")), "Variation") +
             named(column("", "2", R"(\one)"), "Grade")));
  EXPECT_TRUE(has(xml_of(block), {"table 1 on line", R"(1 "Central length" in m)", "--column"}));
  const Measured y = measure(rig_with(block, R"(<Import file="c.dcc" column="1"/>)", "mm")).at("y");
  EXPECT_TRUE(near(y.value, 24.99987));
  EXPECT_TRUE(near(y.u, 4e-5));
  EXPECT_TRUE(has(xml_of(block, {.column = 4}), {"no uncertainty"}));
  EXPECT_TRUE(has(xml_of(block, {.column = 5}), {"no column 5"}));
  EXPECT_TRUE(has(xml_of(block, {.indicated = 1, .column = 1}), {"keep one"}));
  EXPECT_TRUE(has(told(block, {"--indicated", "1", "--reference", "2"}), {"[implausible]"}));
}

TEST(Measures, AValueWithoutALabelIsNotTakenFromAmongOthers) {
  const std::string sheet = certificate(result(column("a", "300", R"(\volt)", expanded("1"))) +
                                        result(column("b", "5", R"(\volt)")));
  EXPECT_TRUE(has(xml_of(sheet), {"--table"}));
}

TEST(Measures, EachOfASetHasItsOwnSerialNumber) {
  const auto item = [](const char* id) {
    return fmt::format(
        R"(<item id="{0}"><identifications><identification><issuer>manufacturer</issuer>
                          <value>{0}</value></identification></identifications></item>)",
        id);
  };
  const std::string second =
      text::replace_all(result(column("measuredValue", "2", R"(\gram)", expanded("1e-5"))),
                        "<result>", R"(<result refId="B">)");
  EXPECT_TRUE(has(xml_of(with_item(certificate(second), (item("A") + item("B")).c_str())),
                  {R"(serial="B")"}));
}

TEST(Lists, MayBeColumnsAndTheUncertaintyOfAnUnlabelledErrorCounts) {
  const std::string gauge = certificate(result(
      named(list_of({"10", "200", "800"}, R"(\pascal)", "0.06"), "calibration pressure") +
      named(list_of({"10.1", "200.6", "801.6"}, R"(\pascal)", "0.08"), "indicated pressure") +
      named(list_of({"0.01", "0.003", "0.002"}, R"(\one)", "0.001"), "relative error")));
  EXPECT_TRUE(has(xml_of(gauge), {R"(1 "calibration pressure" in Pa)", "--indicated"}));
  const char* choice = R"(indicated="2" reference="1")";
  EXPECT_TRUE(near(reading(gauge, 200.6, "Pa", "Pa", choice).value, 200));
  // At first the two pressures have the greater uncertainty, and later the relative error.
  EXPECT_TRUE(near(reading(gauge, 10.1, "Pa", "Pa", choice).u, 0.05));
  EXPECT_TRUE(near(reading(gauge, 801.6, "Pa", "Pa", choice).u, 0.4, 3e-3));
}

TEST(Lists, WithoutNamesAreToldByTheirNumbers) {
  const auto list = [](const Strings& values) { return list_of(values, R"(\volt)", "0.01"); };
  for (const std::string& lists :
       {list({"1", "5", "9"}) + list({"1.1", "5.2", "9.3"}),
        list({"1", "1.1"}) + list({"5", "5.2"}) + list({"9", "9.3"}),
        list({"1", "5"}) + list({"1.1", "5.2"}), list({"1", "1.1"}) + list({"5", "5.2"})}) {
    EXPECT_TRUE(has(xml_of(certificate(result(lists)), {.indicated = 2, .reference = 1}),
                    {R"(indicated="1.1" reference="1")", R"(indicated="5.2" reference="5")"}));
  }
}

TEST(Lists, ThatAreJoinedLeaveLaterTablesTheirNumbers) {
  const std::string sheet =
      certificate(result("<list>" + references() + "</list><list>" + errors() + "</list>") +
                  result(references() + errors("500 500")));
  EXPECT_TRUE(has(xml_of(sheet, {.table = 1}), {R"(indicated="1.01")"}));
  EXPECT_TRUE(has(xml_of(sheet, {.table = 2}), {"no table 2"}));
  EXPECT_TRUE(has(xml_of(sheet, {.table = 3}), {R"(indicated="1.5")"}));
}

TEST(Lists, AnUncertaintyThatIsLeftOutIsNamed) {
  const std::string list = references() +
                           column("measuredValue", "1 2", R"(\volt)", expanded("0.01")) +
                           column("other", "7 7", R"(\volt)", expanded("0.5"));
  EXPECT_TRUE(has(told(certificate(result(list))), {"column 3", "[unused]"}));
  EXPECT_EQ(reading(certificate(result(list)), 1.5, "V", "V").codes, Strings{"doubtful"});
}

TEST(Lists, AQuantityThatCannotBeReadSpoilsOnlyItsOwnTable) {
  const std::string sheet =
      certificate(result(references() + errors()) +
                  result(references() + column("measurementError", "1 1", R"(\furlong)")));
  EXPECT_TRUE(has(xml_of(sheet), {"several tables"}));
  EXPECT_TRUE(has(xml_of(sheet, {.table = 1}), {R"(indicated="1.01")"}));
  EXPECT_TRUE(has(xml_of(sheet, {.table = 2}), {"line ", "no D-SI unit"}));
  EXPECT_TRUE(has(sheet_of(sheet).errors, {"no D-SI unit"}));
}

TEST(Lists, WhereNoneCanBeReadTheFaultIsToldAndNoChoiceOffered) {
  const std::string unreadable = result(column("x", "1", "kN"));
  EXPECT_TRUE(has(xml_of(certificate(unreadable + unreadable)), {"no D-SI unit"}));
}

TEST(Lists, DigitsInGroupsAreNotTakenForMoreRows) {
  const auto with = [](const char* reference, const char* measured) {
    return xml_of(
        certificate(result(column("referenceValue", reference, R"(\newton)") +
                           column("measuredValue", measured, R"(\newton)", expanded("0.1")))));
  };
  EXPECT_TRUE(has(with("1 000 2 000", "1 001 2 003"), {R"("1 000" could be one number or two)"}));
  EXPECT_TRUE(has(with("010 020", "011 021"), {R"(indicated="21" reference="20")"}));
}

std::string with_relative(const std::string& quantity, const char* shares, const char* unit,
                          const std::string& inner = "") {
  return text::replace_all(
      quantity, "</quantity>",
      fmt::format(
          "<relativeUncertainty><relativeUncertaintyXmlList><valueXMLList>{}</valueXMLList>"
          "<unitXMLList>{}</unitXMLList>{}</relativeUncertaintyXmlList></relativeUncertainty>"
          "</quantity>",
          shares, unit, inner));
}

TEST(RelativeUncertainty, IsAStandardOneUntilItsCoverageIsKnown) {
  const std::string measured = column("measuredValue", "1 2", R"(\volt)");
  const std::string sheet =
      certificate(result(references() + with_relative(measured, "0.1 0.2", R"(\percent)")));
  EXPECT_TRUE(near(reading(sheet, 2, "V", "V").u, 0.004));
  EXPECT_TRUE(has(told(sheet), {"no coverage factor", "--k 2"}));
  EXPECT_TRUE(near(reading(sheet, 2, "V", "V", R"(k="2")").u, 0.002));
  EXPECT_FALSE(has(told(sheet, {"--k", "2"}), {"[doubtful]"}));
  EXPECT_TRUE(near(sheet_of(sheet).number("Urel(measuredValue[2])"), 0.002));
  EXPECT_TRUE(has(xml_of(sheet, {.k = 0.5}), {"no coverage factor"}));
  const std::string stated = certificate(
      result(references() + with_relative(measured, "0.002", R"(\one)", expanded("0.002"))));
  EXPECT_TRUE(near(reading(stated, 2, "V", "V").u, 0.002));
  EXPECT_TRUE(has(xml_of(stated, {.k = 2}), {"leave k out"}));
}

TEST(RelativeUncertainty, OfAnErrorIsAShareOfTheValueAndGivesWayToAnAbsoluteOne) {
  const std::string error = column("measurementError", "0 0", R"(\volt)");
  const auto u_with = [](const std::string& errors_column) {
    return reading(certificate(result(references() + errors_column)), 2, "V", "V").u;
  };
  EXPECT_TRUE(near(u_with(with_relative(error, "50", R"(\ppm)")), 1e-4));
  EXPECT_TRUE(near(u_with(with_relative(errors("0 0"), "junk", R"(\ppm)")), 0.003));
  for (const auto& [shares, unit] :
       {std::pair("1", R"(\volt)"), {"1 2 3", R"(\one)"}, {"-1", R"(\one)"}}) {
    EXPECT_TRUE(has(xml_of(certificate(result(references() + with_relative(error, shares, unit)))),
                    {"relativeUncertainty on line"}));
  }
}

/// R₀ = 100.02 ohm, A = 3.91e-3 and B = −6e-7, above 0 °C.
double probe_ohms(double t) {
  return 100.02 * (1 + (3.91e-3 * t) - (6e-7 * t * t));
}

std::string probe(const char* u = "0.004") {
  const std::string ohms = fmt::format("{} {} {}", probe_ohms(0), probe_ohms(100), probe_ohms(300));
  return certificate(result(column("referenceValue", "273.15 373.15 573.15", R"(\kelvin)") +
                            column("measuredValue", ohms.c_str(), R"(\ohm)", expanded(u))));
}

TEST(Curves, APlatinumThermometerHoldsBetweenItsPoints) {
  for (const double t : {0, 40, 100, 200, 300}) {
    const Measured y = reading(probe(), probe_ohms(t) / 1e3, "kohm", "K");
    EXPECT_NEAR(y.value, t + 273.15, 1e-5);
    EXPECT_TRUE(near(y.u, 0.002 / (100.02 * (3.91e-3 - (1.2e-6 * t))), 2e-3));
  }
}

TEST(Curves, TemperaturesThatDoNotTellTheCurvatureNeedAnInterpolation) {
  const auto sheet = [](const std::vector<double>& temperatures) {
    const std::string t = fmt::format("{}", fmt::join(temperatures, " "));
    const std::string r = fmt::format("{}", fmt::join(transformed(temperatures, probe_ohms), " "));
    return certificate(
        result(column("referenceValue", t.c_str(), R"(\degreecelsius)", expanded("0.02")) +
               column("measuredValue", r.c_str(), R"(\ohm)")));
  };
  // At 155 °C Lagrange's weights for 0, 10 and 300 °C are −7.01, 7.75 and 0.26, times 0.01 K.
  EXPECT_TRUE(has(told(sheet({0, 10, 300})), {"u reaches 0.1 K between 10 and 300 degC"}));
  EXPECT_EQ(reading(sheet({0, 150, 300}), 120, "ohm", "degC").codes, Strings());
  for (const std::string& sparse : {sheet({0, 10, 300}), sheet({0, 300})}) {
    EXPECT_EQ(reading(sparse, 120, "ohm", "degC").codes, Strings{"doubtful"});
    const Measured y =
        measure(rig_with(sparse, R"(<Source value="120" unit="ohm"/><Import file="c.dcc"/>
                                  <Calibration interpolation="0.3 K"/>)",
                         "degC"))
            .at("y");
    EXPECT_EQ(y.codes, Strings());
    EXPECT_TRUE(near(y.components.at("d/c/interpolation"), 0.3 / std::sqrt(3)));
  }
}

TEST(Curves, TheirPointsNeverStandBehindAnotherConversion) {
  EXPECT_TRUE(
      has(refusal(rig_with(probe(), R"(<Source value="20" unit="degC"/><Import file="c.dcc"/>)",
                           "degC")),
          {"d.xml:1", R"(unit="ohm")"}));
  EXPECT_TRUE(
      has(refusal(rig_with(probe(), R"x(<Source value="100" unit="ohm"/><Import file="c.dcc"/>
                    <Conversion expression="rtd(raw / 100[ohm], 3.9e-3, 0, 0)"/>)x",
                           "degC")),
          {"has a conversion already"}));
}

TEST(Curves, AStraightLinePassesThroughItsPointsAndOtherCurvesAreRefused) {
  const std::string cell = certificate(result(
      column("referenceValue", "0 50 100", R"(\kilo\newton)") +
      column("measuredValue", "0 1.002 2", R"(\milli\volt\volt\tothe{-1})", expanded("0.002"))));
  const Measured y = reading(cell, 1.002, "mV/V", "N");
  EXPECT_TRUE(near(y.value, 50'000, 1e-9));
  EXPECT_TRUE(near(y.u, 50, 1e-3));
  const std::string transmitter = certificate(
      result(column("referenceValue", "0 50 100", R"(\degreecelsius)") +
             column("measuredValue", "4 12 20", R"(\milli\ampere)", expanded("0.016"))));
  EXPECT_TRUE(near(reading(transmitter, 8, "mA", "degF").value, 77, 1e-9));
  const std::string thermistor =
      certificate(result(column("referenceValue", "0 25 50", R"(\degreecelsius)") +
                         column("measuredValue", "32650 10000 3603", R"(\ohm)", expanded("2"))));
  EXPECT_TRUE(has(xml_of(thermistor), {"neither", "write a Conversion"}));
}

TEST(Into, BringsACurveAndReplacesItAYearLater) {
  const Folder folder(
      rig_with(probe(),
               fmt::format(R"(<Source value="{}" unit="ohm"/><Quantity name="mine" value="1"/>)",
                           probe_ohms(100)),
               "degC"));
  for (const auto& [written, u] : {std::pair("0.004", 0.002), {"0.008", 0.004}}) {
    folder.write("c.dcc", probe(written));
    ASSERT_EQ(run_teds({"convert", folder / "c.dcc", "--into", folder / "d.xml"}).status, 0);
    const Measured y = measure_folder(folder.path()).at("y");
    EXPECT_NEAR(y.value, 100, 1e-8);
    EXPECT_TRUE(near(y.u, u / (100.02 * 3.79e-3), 1e-6));
    EXPECT_TRUE(has(folder.read("d.xml"), {R"(name="mine")"}));
  }
  folder.write("d.xml", text::replace_all(folder.read("d.xml"), "raw / ", "0.5 * raw / "));
  EXPECT_TRUE(has(run_teds({"convert", folder / "c.dcc", "--into", folder / "d.xml"}).err,
                  {"has another on line"}));
}

TEST(Into, BringsAValueButNotToAnInstrument) {
  const Folder folder(rig_with(weight(), "", "kg"));
  const auto update = [&](const char* table) {
    return run_teds({"convert", folder / "c.dcc", "--into", folder / "d.xml", "--table", table});
  };
  for (const auto& [table, mass] : {std::pair("1", 1.0000009), {"2", 1.0000004}}) {
    ASSERT_EQ(update(table).status, 0);
    EXPECT_EQ(measure_folder(folder.path()).at("y").value, mass);
  }
  folder.write("d.xml", rig_with("", R"(<Source value="1"/>)", "kg").at("d.xml"));
  EXPECT_TRUE(has(update("2").err, {"is an instrument's"}));
}

}  // namespace
}  // namespace leafwise::test::certificates
