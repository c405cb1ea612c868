// The codes and widths here are written by hand from the format's tables.

#include <fmt/core.h>

#include <array>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "framework/units/unit.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/property.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/sheet.hpp"

namespace leafwise::test {
namespace {

namespace dot4 = teds::dot4;

/// The template, a tail without dates, any further codes, and the end.
std::string sensor(unsigned id, Codes codes, const Codes& more = {}) {
  codes.insert(codes.begin(), {{0, 2}, {id, 8}});
  codes.emplace_back(0, 54);
  codes.insert(codes.end(), more.begin(), more.end());
  codes.emplace_back(3, 2);
  return ted_of(codes);
}

/// 0 to 500 N for 0 to 2 mV/V.
std::string load_cell(const Codes& more = {}) {
  return sensor(33,
                {{4, 6},
                 {single(0), 32},
                 {single(500), 32},
                 {2, 2},
                 {single(0), 32},
                 {single(0.002F), 32},
                 {0, 53}},
                more);
}

std::string accelerometer(unsigned sign) {
  return sensor(25, {{0, 2}, {25539, 16}, {0, 16}, {sign, 1}, {0, 14}});
}

Files with_import(const std::string& sheet, const std::string& inside, const char* unit) {
  return {
      {"sensor.ted", sheet},
      {"d.xml",
       sim(fmt::format(
           R"(<Channel name="c" role="c" unit="{}">{}<Import file="sensor.ted"/></Channel>)", unit,
           inside))},
      {"rig.xml",
       rig(fmt::format(
           R"(<Input name="c" role="c" unit="{0}"/><Measurand name="y" unit="{0}" expression="c"/>)",
           unit))}};
}

Measured through(const std::string& sheet, double reading, const char* raw_unit, const char* unit) {
  return measure(with_import(sheet,
                             fmt::format(R"(<Source value="{}" unit="{}"/>)", reading, raw_unit),
                             unit))
      .at("y");
}

TEST(Dot4, ALoadCellGivesNewtonsAndSaysThatItHasNoAccuracy) {
  const Measured y = through(load_cell(), 1.2, "mV/V", "kN");
  EXPECT_TRUE(near(y.value, 0.3));
  EXPECT_LT(y.u, 1e-7);
  EXPECT_EQ(y.codes, Strings{"no_uncertainty"});
  EXPECT_EQ(through(load_cell(), 2.1, "mV/V", "kN").status, Status::out_of_range);
  EXPECT_EQ(through(load_cell(), 120, "N", "N").value, 120);
  EXPECT_TRUE(has(refusal(with_import(load_cell(), R"(<Source value="1"/>)", "N")),
                  {"d.xml:1", "unit=\"mV/V\""}));
  EXPECT_TRUE(has(refusal(with_import(load_cell(), R"(<Source value="1" unit="V"/>)", "N")),
                  {"gives mV/V"}));
}

TEST(Dot4, TheRoundingOfASensitivityIsALeaf) {
  const Measured y = through(accelerometer(1), 10.409, "mV", "m/s^2");
  EXPECT_TRUE(near(y.value, -9.80665, 1e-4));
  EXPECT_TRUE(near(y.components.at("d/c/sensitivity"), y.value * 0.00015 / root3, 1e-5));
}

TEST(Dot4, EveryKindOfSensorConverts) {
  // 4 to 20 mA for −50 to 150 °C, and 0 to 10 V for 200 to 400 K.
  EXPECT_TRUE(near(
      through(sensor(31, {{1, 6}, {single(-50), 32}, {single(150), 32}, {0, 26}}), 8, "mA", "degF")
          .value,
      32));
  EXPECT_TRUE(near(
      through(sensor(30, {{0, 6}, {single(200), 32}, {single(400), 32}, {0, 22}}), 5, "V", "degC")
          .value,
      26.85));
  // A potentiometer of 80 mm, and an LVDT of ±2 mm for ±0.5 V/V.
  EXPECT_TRUE(near(
      through(sensor(39, {{17, 6}, {single(0), 32}, {single(80), 32}, {0, 48}}), 0.25, "V/V", "mm")
          .value,
      20));
  EXPECT_TRUE(near(through(sensor(34, {{1, 3},
                                       {single(-2), 32},
                                       {single(2), 32},
                                       {0, 1},
                                       {500, 11},
                                       {1500, 11},
                                       {0, 33},
                                       {0, 32}}),
                           0.1, "V/V", "mm")
                       .value,
                   0.4));
  // IEC 60751 gives 18.520 ohm at −200 °C, 60.256 ohm at −100 °C and 138.5055 ohm at 100 °C.
  const std::string pt100 = sensor(37, {{0, 11}, {1050, 11}, {0, 24}, {0, 2}, {1, 3}, {0, 22}});
  for (const auto& [ohms, celsius] :
       {std::pair(18.52008, -200), {60.25584, -100}, {100, 0}, {138.5055, 100}}) {
    EXPECT_NEAR(through(pt100, ohms, "ohm", "degC").value, celsius, 2e-5);
  }
  const std::string thermistor = sensor(38, {{0, 11},
                                             {400, 11},
                                             {0, 56},
                                             {single(1.3e-3F), 32},
                                             {single(2.3e-4F), 32},
                                             {single(1e-7F), 32},
                                             {0, 27}});
  EXPECT_TRUE(
      near(through(thermistor, 5, "kohm", "K").value,
           1 / (1.3e-3 + (2.3e-4 * std::log(5000)) + (1e-7 * std::pow(std::log(5000), 3)))));
  for (const std::string& unit : dot4::measurand_units()) {
    EXPECT_TRUE(is_unit(unit)) << unit;
  }
}

/// For ±0.01 of strain. The gauge factor's code 341 is 1.5 · 1.000844^341, and ν is 0.3.
std::string strain_gauge(unsigned type, unsigned bridge, unsigned offset = 0) {
  return sensor(35, {{7800, 14},
                     {8200, 14},
                     {0, 28},
                     {type, 5},
                     {341, 13},
                     {0, 9},
                     {offset, 20},
                     {3000, 14},
                     {0, 21},
                     {bridge, 2},
                     {0, 35}});
}

TEST(Dot4, AStrainGaugeInvertsItsBridge) {
  struct Bridge {
    unsigned type;
    unsigned bridge;
    /// The strain of each arm round the bridge, as a multiple of ε.
    std::array<double, 4> arms;
  };
  const double factor = 1.5 * std::pow(1.000844, 341);
  for (const auto& [type, bridge, arms] : {Bridge{0, 0, {1, 0, 0, 0}},
                                           {1, 1, {1, -0.3, 0, 0}},
                                           {2, 1, {1, -1, 0, 0}},
                                           {3, 1, {1, 0, 1, 0}},
                                           {5, 2, {1, -0.3, 1, -0.3}},
                                           {6, 2, {1, -1, 0.3, -0.3}},
                                           {7, 2, {1, -1, 1, -1}},
                                           {15, 0, {1, 0, 0, 0}}}) {
    for (const double strain : {0.008, -0.005}) {
      // Two voltage dividers.
      const auto r = transformed(arms, [&](double arm) { return 1 + (factor * strain * arm); });
      const double output = (r[0] / (r[0] + r[1])) - (r[3] / (r[2] + r[3]));
      const Measured y = through(strain_gauge(type, bridge), 1e3 * output, "mV/V", "um/m");
      EXPECT_TRUE(near(y.value, 1e6 * strain, 1e-9)) << type;
      EXPECT_EQ(y.codes, Strings{"no_uncertainty"}) << type;
    }
  }
  // The code 510000 is an offset of 1 mV/V.
  EXPECT_TRUE(
      near(through(strain_gauge(7, 2, 510'000), 3, "mV/V", "m/m").value, 2e-3 / factor, 1e-9));
  EXPECT_TRUE(has(sheet_of(strain_gauge(0, 0)).warnings, {"rise in tension", "[unverified]"}));
}

TEST(Dot4, AStrainGaugeOfUnknownWiringNeedsAConversion) {
  const std::string source = R"(<Source value="1" unit="mV/V"/>)";
  EXPECT_TRUE(has(refusal(with_import(strain_gauge(0, 2), source, "m/m")), {"BridgeType"}));
  EXPECT_TRUE(has(refusal(with_import(strain_gauge(8, 2), source, "m/m")), {"chevron"}));
  EXPECT_TRUE(has(refusal(with_import(strain_gauge(20, 0), source, "m/m")), {"GageType 20"}));
  const std::string own = R"(<Quantity name="PoissonCoef" value="0.5"/>
                             <Conversion expression="raw * PoissonCoef"/>)";
  EXPECT_TRUE(
      near(measure(with_import(strain_gauge(8, 2), source + own, "m/m")).at("y").value, 5e-4));
}

/// For −200 to 1700 °C.
std::string thermocouple_of(unsigned type, unsigned is_compensated = 0) {
  return sensor(36, {{73, 11}, {1973, 11}, {0, 14}, {type, 4}, {is_compensated, 1}, {0, 18}});
}

TEST(Dot4, AThermocoupleTakesItsColdJunctionFromTheChannel) {
  const auto at = [](unsigned type, double millivolts, const char* cold) {
    return with_import(
        thermocouple_of(type),
        fmt::format(R"(<Source value="{}" unit="mV"/><Quantity name="cj" {} standard="0.5"/>)",
                    millivolts, cold),
        "degC");
  };
  // NIST's tables for B, E, J, K, N, R, S and T, to 1 µV.
  const std::vector<std::pair<double, double>> table{{4.834, 1000}, {6.319, 100},  {5.269, 100},
                                                     {4.096, 100},  {2.774, 100},  {10.506, 1000},
                                                     {9.587, 1000}, {-3.379, -100}};
  for (unsigned type = 0; type < table.size(); ++type) {
    EXPECT_NEAR(measure(at(type, table[type].first, R"(value="0" unit="degC")")).at("y").value,
                table[type].second, 0.06);
  }
  // Type K gives 1.000 mV at 25 °C with 40.5 µV/K, and 20.644 mV at 500 °C with 42.6 µV/K.
  const Measured y = measure(at(3, 19.644, R"(value="298.15" unit="K")")).at("y");
  EXPECT_NEAR(y.value, 500, 0.03);
  EXPECT_NEAR(y.components.at("d/c/cj"), 0.5 * 40.5 / 42.6, 1e-3);
  EXPECT_EQ(measure(at(3, 60, R"(value="0" unit="degC")")).at("y").status, Status::invalid);
  EXPECT_TRUE(has(refusal(at(3, 1, R"(value="0" unit="V")")), {"cold junction's temperature"}));
  EXPECT_TRUE(has(refusal(at(8, 1, R"(value="0" unit="degC")")), {"none of the standard"}));
  EXPECT_TRUE(
      has(refusal(with_import(thermocouple_of(3), R"(<Source value="1" unit="mV"/>)", "degC")),
          {"d.xml:1", R"(<Input name="cj")"}));
  EXPECT_EQ(through(thermocouple_of(3), 20, "degC", "degC").value, 20);
  EXPECT_TRUE(has(sheet_of(thermocouple_of(3, 1)).warnings, {"compensated already"}));
}

TEST(Dot4, ARigsOwnNameComesBeforeAThermocoupleFunction) {
  const Files files{
      {"rig.xml", rig(R"x(<Quantity name="thermocouple_k" value="4.096" unit="mV" standard="0.001"/>
      <Measurand name="y" unit="degC" expression="thermocouple_k(thermocouple_k, 0[degC])"/>)x")}};
  EXPECT_NEAR(measure(files).at("y").value, 100, 0.02);
}

TEST(Dot4, BothOfAThermocouplesInputsMayBeRoles) {
  Files files = with_import(
      thermocouple_of(3),
      R"(<Input name="cj" role="t" unit="degF"/><Input name="U" role="v" unit="V"/>)", "K");
  files["daq.xml"] =
      sim(channel(R"(value="0.019644")", R"(<Accuracy><Total standard="42.6 uV"/></Accuracy>)") +
          R"(<Channel name="t" role="t" unit="degC"><Source value="25"/></Channel>)");
  const Measured y = measure(files).at("y");
  EXPECT_NEAR(y.value, 773.15, 0.03);
  EXPECT_NEAR(y.components.at("daq/v/total"), 1, 2e-3);
}

/// The stream of a virtual TEDS, in Dewesoft's XML.
std::string tedsxml_of(const std::string& ted) {
  const std::string bits = ted.substr(40);
  std::string hex;
  for (std::size_t start = 0; start < bits.size(); start += 8) {
    unsigned byte = 0;
    for (std::size_t i = start; i < std::min(start + 8, bits.size()); ++i) {
      byte |= (bits[i] != 0 ? 1U : 0U) << (i - start);
    }
    hex += fmt::format("{:02X}", byte);
  }
  return fmt::format(R"(<TEDS ID="[v03]">
    <BasicTEDS><Model>7</Model><SerialNumber>42</SerialNumber></BasicTEDS>
    <TEDS-Code length="{}">{}</TEDS-Code></TEDS>)",
                     hex.size() / 2, hex);
}

TEST(Dot4, DewesoftsWrapperHoldsABareStream) {
  const std::string xml = tedsxml_of(load_cell());
  EXPECT_TRUE(near(through(xml, 1.2, "mV/V", "N").value, 300));
  const auto errors_with = [&](const char* from, const char* to) {
    return sheet_of(text::replace_all(xml, from, to)).errors;
  };
  // The stream starts with the low byte of the manufacturer 300.
  EXPECT_EQ(errors_with(">2C", "> 2c\n"), "");
  EXPECT_TRUE(has(errors_with("</TEDS-Code>", "00</TEDS-Code>"), {":3:", "its length is"}));
  EXPECT_TRUE(has(errors_with(">2C", ">2O"), {":3:", "[bad-hex]"}));
  EXPECT_TRUE(has(errors_with(">42<", ">43<"), {":2:", "SerialNumber is 43", "holds 42"}));
  EXPECT_TRUE(has(sheet_of("<TEDS><TEDS-Code>FFFF</TEDS-Code></TEDS>").errors, {"[blank]"}));
}

TEST(Dot4, DewesoftsThermistorMayLackItsResistanceAtZero) {
  const double ln = std::log(5000);
  const double kelvins = 1 / (1.3e-3 + (2.3e-4 * ln) + (1e-7 * ln * ln * ln));
  for (const unsigned r0_bits : {0U, 20U}) {
    const std::string ted = sensor(38, {{0, 11},
                                        {400, 11},
                                        {0, 36 + r0_bits},
                                        {single(1.3e-3F), 32},
                                        {single(2.3e-4F), 32},
                                        {single(1e-7F), 32},
                                        {0, 27}});
    // Without user text, and with room for some.
    for (const std::string& rest : {std::string(), '\1' + std::string(70, '\0')}) {
      const std::string xml = tedsxml_of(ted + rest);
      EXPECT_TRUE(near(through(xml, 5, "kohm", "K").value, kelvins, 1e-6));
      EXPECT_EQ(static_cast<bool>(has(sheet_of(xml).warnings, {"[dialect]"})), r0_bits == 0);
    }
  }
}

TEST(Dot4, TheSignalMayComeFromAnotherRole) {
  Files files = with_import(accelerometer(0), R"(<Input name="U" role="v" unit="V"/>)", "m/s^2");
  files["daq.xml"] =
      sim(channel(R"(value="0.010409")", R"(<Accuracy><Total standard="1%"/></Accuracy>)"));
  EXPECT_TRUE(near(measure(files).at("y").components.at("daq/v/total"), 0.0980665, 1e-4));
  EXPECT_EQ(measure(files).at("y").codes, Strings{"no_uncertainty"});
}

TEST(Dot4, CalibrationTemplates) {
  // One point, at 0 % of the signal, where the force is 1 % of the span higher.
  const std::string table = load_cell({{0, 2}, {40, 8}, {0, 1}, {1, 7}, {0, 16}, {1'010'000, 21}});
  EXPECT_TRUE(near(through(table, 1, "mV/V", "N").value, 255));
  const std::string curve =
      load_cell({{0, 2}, {41, 8}, {0, 1}, {1, 8}, {0, 13}, {1, 7}, {66, 7}, {single(99.5), 32}});
  EXPECT_EQ(
      std::pair(sheet_of(curve).number("CalCurve_Power"), sheet_of(curve).number("CalCurve_Coef")),
      std::pair(1.0, 99.5));
  EXPECT_TRUE(has(refusal(with_import(curve, R"(<Source value="1" unit="mV/V"/>)", "N")),
                  {"template 41", "Conversion"}));
  EXPECT_EQ(sheet_of(load_cell({{0, 2}, {42, 8}, {1, 7}, {0, 15}, {995'000, 21}}))
                .number("TF_Table_Ampl"),
            -0.5);
}

TEST(Dot4, FaultsAreNamedAndTheRestIsShown) {
  std::string chip = bytes_of(text::read_file(source_dir() / "examples/load-cell/cell.hex"));
  EXPECT_EQ(sheet_of(chip).text("CalDate"), "2026-03-02");
  chip[64] = 7;
  EXPECT_TRUE(has(sheet_of(chip).errors, {"offset 64:", "0x07", "0x00", "[checksum]"}));
  EXPECT_EQ(sheet_of(chip).number("SerialNumber"), 4711);
  const Sheet unknown = sheet_of(ted_of({{0, 2}, {43, 8}, {0, 60}}));
  EXPECT_TRUE(has(unknown.errors, {"offset 106:", "template 43", "[unknown-template]"}));
  EXPECT_EQ(unknown.number("SerialNumber"), 42);
  EXPECT_TRUE(has(sheet_of(sensor(33, {{63, 6}})).errors, {"no case 63"}));
  EXPECT_TRUE(has(sheet_of(std::string(128, '\xFF')).errors, {"[blank]"}));
  EXPECT_TRUE(has(sheet_of(std::string(40, '\0')).errors, {"[blank]"}));
}

TEST(Dot4, ALineOfOursIsWrittenAndReadBack) {
  const std::string xml = converted(load_cell(), {.to = "xml", .accuracy = "0.05% of span"});
  EXPECT_TRUE(has(xml, {R"(<Total limit="0.05% of span"/>)", R"(model="7B1")"}));
  const Sheet again = sheet_of(converted(xml, {.to = "1451.4"}));
  EXPECT_EQ(again.errors, "");
  for (const char* name : {"ManufacturerID", "ModelNumber", "VersionNumber", "SerialNumber",
                           "TemplateID", "MaxPhysVal", "MaxElecVal"}) {
    EXPECT_EQ(again.number(name), sheet_of(load_cell()).number(name)) << name;
  }
  const Sheet sensitive =
      sheet_of(converted(converted(accelerometer(1), {.to = "xml"}), {.to = "1451.4"}));
  EXPECT_EQ(sensitive.number("Sens@Ref"), sheet_of(accelerometer(1)).number("Sens@Ref"));
  EXPECT_EQ(sensitive.text("Sign"), "negative");
  EXPECT_TRUE(
      has(converted(sim(channel("", R"x(<Conversion expression="abs(raw)"/>)x")), {.to = "1451.4"}),
          {"no straight line"}));
}

/// Random values for a layout, in the order in which they are read.
void invent(const dot4::Items& items, dot4::Values& values, std::vector<double>& order) {
  for (const dot4::Item& item : items) {
    const int most = item.cases.empty() ? (1 << std::min(item.bits, 20U)) - 2
                                        : static_cast<int>(item.cases.size()) - 1;
    const int limit = item.type == dot4::Type::enumeration ? static_cast<int>(item.names.size()) - 1
                                                           : std::max(most, 0);
    const auto code =
        static_cast<std::uint32_t>(pick(0, item.type == dot4::Type::repeat ? 2 : limit));
    const double value = item.type == dot4::Type::single ? pick(-9999, 9999) / 8.0
                                                         : decode(item, code).value_or(no_value);
    values.emplace(item.name, value);
    order.push_back(value);
    for (std::uint32_t i = 0;
         !item.cases.empty() && i < (item.type == dot4::Type::repeat ? code : 1); ++i) {
      invent(item.cases[item.type == dot4::Type::select ? code : 0], values, order);
    }
  }
}

TEST(Dot4, EveryTemplateSurvivesEveryContainerAndNoTruncationPasses) {
  check_property(500, [] {
    const std::vector<unsigned> sensors{0, 25, 27, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39};
    std::vector<unsigned> ids{sensors[static_cast<std::size_t>(pick(0, 12))]};
    if (ids[0] != 0 && pick(0, 1) == 1) {
      ids.push_back(static_cast<unsigned>(pick(40, 42)));
    }
    const double serial = pick(0, 16'000'000);
    dot4::Values values{{"ManufacturerID", pick(17, 1200)},
                        {"ModelNumber", pick(0, 32767)},
                        {"SerialNumber", serial}};
    std::vector<double> written;
    for (const unsigned id : ids) {
      invent(dot4::find_template(id)->items, values, written);
    }
    const dot4::Bits bits = dot4::write_stream(ids, values);
    auto container = static_cast<dot4::Container>(pick(0, 4));
    const bool is_too_long = container == dot4::Container::ds2430a && bits.size() > 312;
    container = is_too_long ? dot4::Container::ds2431 : container;
    teds::Bytes bytes;
    try {
      bytes = write_image(bits, container);
    } catch (const Refusal&) {
      RC_ASSERT(container == dot4::Container::stream);
      RC_DISCARD("it could be taken for a chip's image");
    }
    Diagnostics diagnostics;
    const dot4::Image image = dot4::read_image(bytes, "", diagnostics);
    std::vector<double> read;
    for (const dot4::Entry& entry :
         std::span(image.teds.entries).subspan(dot4::basic_teds(ids[0] == 0).size())) {
      if (!entry.item->name.ends_with("Selector") && entry.item->name != "TemplateID") {
        read.push_back(entry.value().value_or(no_value));
      }
    }
    RC_ASSERT(!diagnostics.has_errors());
    RC_ASSERT(image.container == container);
    RC_ASSERT(read == written);
    // A cut that takes only padding, or the last selector, leaves every field as it was. The bytes
    // of a DS2430A can also happen to be a sound TEDS in another container, of a likely maker.
    for (std::size_t size = 1; size < bytes.size(); ++size) {
      Diagnostics faults;
      const dot4::Image cut = dot4::read_image(teds::ByteView(bytes).first(size), "", faults);
      const bool is_whole =
          cut.teds.length + 1 >= bits.size() && cut.teds.value("SerialNumber") == serial;
      const bool is_other =
          (container == dot4::Container::ds2430a) != (cut.container == dot4::Container::ds2430a) &&
          cut.teds.value("ManufacturerID") < 2048;
      RC_ASSERT(faults.has_errors() || is_whole || is_other);
    }
  });
}

}  // namespace
}  // namespace leafwise::test
