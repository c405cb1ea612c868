// Files that others wrote, against the values and faults that are stated beside them.

#include <nlohmann/json.hpp>

#include "common/text/file.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/sheet.hpp"

namespace leafwise::test {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

class RealFiles : public testing::Test {
 protected:
  void SetUp() override {
    if (!fs::exists(sample_data())) {
      GTEST_SKIP() << lacking(sample_data());
    }
  }
};

void expect_value(const Sheet& sheet, const std::string& name, const Json& value,
                  double tolerance = 0) {
  if (value.is_number()) {
    EXPECT_NEAR(sheet.number(name), value.get<double>(),
                tolerance + (1e-7 * std::abs(value.get<double>())))
        << name;
  } else {
    EXPECT_EQ(sheet.text(name), value.is_null() ? "absent" : value.get<std::string>()) << name;
    EXPECT_TRUE(std::isnan(sheet.number(name))) << name;
  }
}

void expect_image(const Sheet& sheet, const Json& image) {
  EXPECT_EQ(sheet.errors.empty(), image.value("checksum_valid", true)) << sheet.errors;
  for (const auto& [name, stated] : image["stated_by_source"].items()) {
    if (stated["agrees"] == true) {
      expect_value(sheet, name, stated["value"], stated.value("abs_tolerance", 0.0));
    }
  }
  for (const Json& field : image["decoder_only_unless_stated"]) {
    if (field["name"] != "Selector") {
      expect_value(sheet, field["name"], field["value"]);
    }
  }
}

TEST_F(RealFiles, Ieee1451Dot4) {
  const fs::path folder = sample_data() / "1451.4";
  const Json images = Json::parse(text::read_file(folder / "expected.json"))["images"];
  EXPECT_GE(images.size(), 18U);
  for (const auto& [file, image] : images.items()) {
    SCOPED_TRACE(file);
    expect_image(sheet_at(folder / file), image);
    const std::string bytes = text::read_bytes(folder / file);
    EXPECT_TRUE(image["container"] != "virtual" || converted(bytes, {.to = "1451.4"}) == bytes);
  }
  expect_image(sheet_at(folder / "eeprom/dewetron-bridge.xml"),
               images["eeprom/dewetron-bridge-stream.hex"]);
  EXPECT_TRUE(has(sheet_at(folder / "eeprom/metra-an11e-ds2430a.hex").errors, {"0x89", "0x21"}));
  EXPECT_TRUE(has(run_teds({"show", folder / "eeprom/dytran-3055b1-stream.hex", "--manufacturers",
                            folder / "publist.xdl"})
                      .out,
                  {"Dytran", "10.409 mV/g"}));
}

void expect_files(const fs::path& folder, const char* expected) {
  const Json files = Json::parse(expected);
  for (const auto& [file, values] : files.items()) {
    SCOPED_TRACE(file);
    const Sheet sheet = sheet_at(folder / file);
    EXPECT_TRUE(values.contains("fault") ? has(sheet.errors, values["fault"])
                                         : lacks(sheet.errors, "error"));
    for (const auto& [name, value] : values.items()) {
      if (name != "fault") {
        expect_value(sheet, name, value, 1e-4 * static_cast<double>(name.ends_with("Limit")));
      }
    }
  }
}

TEST_F(RealFiles, Ieee1451Dot0) {
  expect_files(sample_data() / "1451.0", R"({
    "teds-2024/ubi-meta.hex": {"UUID": "86258A0B72F612D68707E8054911DCF0", "OholdOff": 1.2, "SHoldOff": 1.4, "TestTime": 5.2, "MaxChan": 1},
    "teds-2024/ubi-channel.hex": {"PhyUnits": "K", "LowLimit": 233.15, "HiLimit": 398.15, "OError": 2, "MRange": 1, "SigBits": 14, "SPeriod": 300},
    "teds-2024/ubi-name.hex": {"Format": 0, "TCName": "TPM 36 UBI"},
    "teds-2024/waher-meta-header-only.hex": {"TEDSID": "family 99, class 1, version 2", "fault": ["UUID and MaxChan"]},
    "teds-2024/waher-channel-units-only.hex": {"PhyUnits": "K", "fault": ["LowLimit"]},
    "teds-2024/keio-channel-temperature.hex": {"LowLimit": 253.2, "HiLimit": 332.3, "OError": 2, "SigBits": 4},
    "teds-2024/keio-channel-humidity.block.hex": {"PhyUnits": "1", "LowLimit": 5, "HiLimit": 90, "OError": 5},
    "teds-2024/keio-channel-servo.block.hex": {"ChanType": 1, "HiLimit": 168, "OError": 3},
    "teds-2024/keio-meta.block.hex": {"UUID": "2400250026002700280029003A010F0F", "MaxChan": 1},
    "teds-2024/keio-name.block.hex": {"TCName": "JPN-TEST-TEMP"},
    "teds-2007/digi2-meta.block.hex": {"UUID": "CCA00283857147558ED1", "TestTime": 10, "MaxChan": 2},
    "teds-2007/wanberg-name-annex-o-form.hex": {"TCName": "ACME-100"},
    "teds-2007/derived-channel-checksum-repaired.hex": {"CalKey": 1, "PhyUnits": "K", "HiLimit": 353, "SigBits": 12, "RSetupT": 25e-6, "SampMode": 2},
    "teds-2007/derived-channel-annex-o-form.hex": {"LowLimit": 233, "SigBits": 12, "SampMode": 2},
    "teds-2007/recalled-meta-annex-o.hex": {"OholdOff": 0.5, "TestTime": -5},
    "teds-faulty/dinasore-channel-stale-checksum.hex": {"OError": 2, "fault": ["EF2C", "EF33"]},
    "teds-faulty/wanberg-meta-stale-checksum.hex": {"MaxChan": 7, "fault": ["F7B9", "F7BE"]},
    "teds-faulty/slide-meta-wrong-header.hex": {"MaxChan": 7, "fault": ["class 3", "TupleLength of 4"]},
    "teds-faulty/wanberg-phy-bad-checksum.hex": {"MaxBPS": 250, "fault": ["79", "78", "690D", "F98D"]},
    "teds-faulty/iisc-meta-header-not-first.hex": {"Type 128": "Sun spot", "MaxChan": 2, "fault": ["not the first"]},
    "teds-faulty/digi2-channel-wrong-sample.block.hex": {"CalKey": 5, "PhyUnits": "m^0.5", "HiLimit": 33.3, "fault": ["Sample lacks"]},
    "teds-faulty/keio-name-tuple-overrun.block.hex": {"TCName": "JPN-TEST-HUMID", "fault": ["15", "14"]},
    "xml/ncaplite-SmartTransducerTEDSMock.xml": {"ChanType": 0, "PhyUnits": "K", "LowLimit": 273, "HiLimit": 373, "OError": 1, "SigBits": 16},
    "xml/ncaplite-RoomTemperatureSensor.xml": {"TCName": "RoomTemperatureSensor"},
    "xml/ncaplite-TransducerChannelMock.xml": {"LowLimit": 273, "ModLenth": 2},
    "xml/keio-metaid-temperature.xml": {"manufacturerId": "109", "ModelNo": "1A1", "SerialNo": "50"},
    "xml/keio-metaid-humidity.xml": {"manufacturerId": "109"},
    "xml/keio-security.xml": {"Level": "E", "NumOfStandards": "3"},
    "xml/epos-units-extension.xml": {"UnitsExtensionText": "G.726 - 16 kbits/s"}})");
}

TEST_F(RealFiles, Certificates) {
  const fs::path folder = sample_data() / "dcc";
  expect_files(folder, R"x({
    "ptb_temperature_typical_v3.1.1.xml": {"recalibration": "1959-10-22", "validityRangeMax": 593, "measurementError[5]": -0.084},
    "ptb_pt100_formula_v3.3.0.xml": {"referenceValue[1]": 273.149, "measuredValue[7]": 123.288, "U(measuredValue[7])": 0.0048, "A": 0.0039155},
    "ptb_silicon_sphere_v2.4.0.xml": {"uniqueIdentifier": "PTB - 11129 18", "mass": 1.00007841, "U(mass)": 5e-8},
    "inmetro_resistor_v3.2.0.xml": {"V.m.": 0.99999408, "U(V.m.)": 1.5e-7, "V.m.[10]": 0.999997, "Frequência[10]": 1592}})x");
  const auto xml_of = [&](const char* file) {
    return converted(text::read_bytes(folder / file), {.to = "xml"});
  };
  EXPECT_TRUE(
      has(xml_of("ptb_temperature_typical_v3.1.1.xml"),
          {R"(date="1957-08-13" due="1959-10-22" certificate="GP_DCC_temperature_typical_1.2")",
           R"(indicated="306.32" reference="306.248" expanded="0.061" k="2"/>)",
           R"(indicated="593.07" reference="593.154")"}));
  // PTB's own fit has R0 = 100.0225 ohm and A = 0.0039155 /K.
  EXPECT_TRUE(has(xml_of("ptb_pt100_formula_v3.3.0.xml"),
                  {R"("curve_R0" value="100.022)", R"("curve_A" value="0.0039155)",
                   R"(reference="60" expanded="0.0125)"}));
  EXPECT_TRUE(has(xml_of("inmetro_resistor_v3.2.0.xml"), {"--table", "Constante de Tempo"}));
}

}  // namespace
}  // namespace leafwise::test
