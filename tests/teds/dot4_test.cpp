// The codes and widths here are written by hand from the format's tables.

#include <fmt/core.h>

#include "common/text/file.hpp"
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
