#include <fmt/core.h>

#include "tests/support/expect.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

Files sysfs(const std::string& unit, const std::string& source, const std::string& device,
            const Files& attributes, const char* expression = "x") {
  Files files{
      {"chip.xml",
       fmt::format(
           R"(<TEDS><Plugin name="sysfs" root="sys"/><Channel name="c" role="r" unit="{}"><Source {}/></Channel></TEDS>)",
           unit, source)},
      {"rig.xml",
       rig(fmt::format(
           R"(<Input name="x" role="r" unit="{0}"/><Measurand name="y" unit="{0}" expression="{1}"/>)",
           unit, expression))}};
  for (const auto& [name, content] : attributes) {
    files[fmt::format("sys/{}/{}", device, name)] = content + "\n";
  }
  return files;
}

Files iio(const char* unit, const char* channel, Files attributes, const char* more = "") {
  attributes["name"] = "adc";
  return sysfs(unit, fmt::format(R"(iio="adc" channel="{}" {})", channel, more),
               "bus/iio/devices/iio:device3", attributes);
}

Measured ds18b20(const char* pad, const char* verdict = "YES", const char* unit = "degC") {
  return measure(
      sysfs(unit, R"(w1="28-01")", "bus/w1/devices/28-01",
            {{"w1_slave", fmt::format("{0} : crc=00 {1}\n{0} t=0", pad, verdict)}}))["y"];
}

TEST(Iio, AddsTheOffsetBeforeTheScaleAndReportsItsResolution) {
  const Measured y = measure(iio("V", "in_voltage0",
                                 {{"in_voltage0_raw", "1000"},
                                  {"in_voltage_offset", "-200"},
                                  {"in_voltage_scale", "0.5"}}))["y"];
  EXPECT_TRUE(near(y.value, 0.4));
  EXPECT_TRUE(near(y.components, {{"chip/c/resolution", 0.25e-3 / root3}}));
  EXPECT_EQ(y.codes, Strings{"no_uncertainty"});
}

TEST(Iio, AChannelsOwnScaleComesBeforeASharedOne) {
  const Files chip{
      {"in_voltage0_raw", "10"},  {"in_voltage1_raw", "10"}, {"in_voltage0-voltage1_raw", "10"},
      {"in_voltage0_scale", "2"}, {"in_voltage_scale", "3"}, {"in_voltage-voltage_scale", "5"},
      {"in_voltage_offset", "1"}, {"in_accel_x_raw", "-10"}, {"in_accel_scale", "0.5"}};
  EXPECT_TRUE(near(measure(iio("mV", "in_voltage0", chip))["y"].value, 22));
  EXPECT_TRUE(near(measure(iio("mV", "in_voltage1", chip))["y"].value, 33));
  EXPECT_TRUE(near(measure(iio("mV", "in_voltage0-voltage1", chip))["y"].value, 50));
  EXPECT_TRUE(near(measure(iio("m/s^2", "in_accel_x", chip))["y"].value, -5));
}

TEST(Iio, TheKernelsUnits) {
  const Files chip{{"in_temp_input", "23120"},
                   {"in_pressure_input", "101.325"},
                   {"in_humidityrelative_input", "45500"},
                   {"in_magn_x_raw", "500"},
                   {"in_magn_scale", "0.001"}};
  EXPECT_TRUE(near(measure(iio("K", "in_temp", chip))["y"].value, 296.27));
  EXPECT_TRUE(near(measure(iio("%", "in_humidityrelative", chip))["y"].value, 45.5));
  EXPECT_TRUE(near(measure(iio("uT", "in_magn_x", chip))["y"].value, 50));
  const Measured pressure = measure(iio("Pa", "in_pressure", chip))["y"];
  EXPECT_TRUE(near(pressure.value, 101325));
  EXPECT_TRUE(near(pressure.u, 0.5 / root3));
  EXPECT_TRUE(has(refusal(iio("V", "in_temp", chip)), {"chip.xml:1"}));
}

TEST(Iio, WithoutASoundScaleThereAreOnlyCounts) {
  const Files chip{
      {"in_voltage0_raw", "812"}, {"in_temp_raw", "6400"}, {"in_temp_scale", "0.003906"}};
  EXPECT_TRUE(has(measure(iio("V", "in_voltage0", chip))["y"].reason, {"no scale", "Conversion"}));
  EXPECT_TRUE(has(measure(iio("degC", "in_temp", chip))["y"].reason, {"implausible scale"}));
  for (const Files& degrees : {Files{{"in_temp_raw", "400"}, {"in_temp_scale", "0.0625"}},
                               Files{{"in_temp_input", "23.5"}}}) {
    EXPECT_TRUE(has(measure(iio("degC", "in_temp", degrees))["y"].reason, {"looks like degrees"}));
  }
  EXPECT_EQ(measure(iio("1", "in_voltage0", chip))["y"].value, 812);
}

TEST(Iio, ATypedReadingNeedsTheStepInTheFileAndAWrongStepIsRefused) {
  const Files chip{{"in_voltage0_raw", "10"}, {"in_voltage_scale", "2"}};
  const MeasureOptions typed{.typed = {{"r", 1}}};
  EXPECT_THROW(measure(iio("mV", "in_voltage0", chip), typed), std::runtime_error);
  EXPECT_TRUE(near(measure(iio("mV", "in_voltage0", {}, R"(step="2")"), typed)["y"].u, 1 / root3));
  EXPECT_TRUE(
      has(measure(iio("mV", "in_voltage0", chip, R"(step="1")"))["y"].reason, {"step is 2"}));
}

TEST(Iio, AnAbsentDoubledOrGarbledDeviceIsMissing) {
  Files files = iio("V", "in_voltage0", {{"in_voltage0_input", "12abc"}});
  EXPECT_TRUE(has(measure(files)["y"].reason, {"12abc", "no number"}));
  files["sys/bus/iio/devices/iio:device4/name"] = "adc\n";
  EXPECT_TRUE(has(measure(files)["y"].reason, {"iio:device3", "iio:device4"}));
  EXPECT_TRUE(has(measure(sysfs("V", R"(iio="adc" channel="in_voltage0")",
                                "bus/iio/devices/iio:device0", {{"name", "other"}}))["y"]
                      .reason,
                  {"no device \"adc\"", "\"other\""}));
}

TEST(Hwmon, UnitsFaultsAndHeldReadings) {
  const auto chip = [](const char* unit, const char* channel, const char* expression = "x") {
    return sysfs(unit, fmt::format(R"(hwmon="hwmon2" channel="{}")", channel), "class/hwmon/hwmon2",
                 {{"temp1_input", "-5250"},
                  {"temp2_input", "0"},
                  {"temp2_fault", "1"},
                  {"in0_input", "3312"},
                  {"power1_input", "1500000"},
                  {"update_interval", "3600000"}},
                 expression);
  };
  EXPECT_TRUE(near(measure(chip("degC", "temp1"))["y"].value, -5.25));
  EXPECT_TRUE(near(measure(chip("W", "power1"))["y"].value, 1.5));
  EXPECT_TRUE(near(measure(chip("V", "in0"))["y"].u, 0.5e-3 / root3));
  EXPECT_TRUE(has(measure(chip("degC", "temp2"))["y"].reason, {"reports a fault"}));
  EXPECT_EQ(measure(chip("V", "in0", "mean(x, 3)"))["y"].status, Status::missing);
}

// The codes are those of the data sheet's table.
TEST(Ds18b20, KnowsItsAccuracyAndResolution) {
  const Measured room = ds18b20("91 01 4b 46 7f ff 0f 10 00");
  EXPECT_EQ(room.value, 25.0625);
  EXPECT_TRUE(near(room.components,
                   {{"chip/c/tolerance", 0.5 / root3}, {"chip/c/resolution", 0.03125 / root3}}));
  const Measured cold = ds18b20("6f fe 4b 46 1f ff 01 10 00", "YES", "degF");
  EXPECT_TRUE(near(cold.value, (-25.5 * 1.8) + 32));
  EXPECT_TRUE(near(cold.components,
                   {{"chip/c/tolerance", 3.6 / root3}, {"chip/c/resolution", 0.45 / root3}}));
}

TEST(Ds18b20, TellsAMeasured85DegreesFromThePowerOnValue) {
  EXPECT_EQ(ds18b20("50 05 4b 46 7f ff 10 10 00").value, 85);
  EXPECT_TRUE(has(ds18b20("50 05 4b 46 7f ff 0c 10 1c").reason, {"power-on"}));
  EXPECT_TRUE(has(ds18b20("ff 07 4b 46 7f ff 01 10 00").reason, {"too little power"}));
  EXPECT_TRUE(has(ds18b20("91 01 4b 46 7f ff 0f 10 00", "NO").reason, {"damaged"}));
  EXPECT_TRUE(has(ds18b20("00 00 00 00 00 00 00 00 00").reason, {"damaged"}));
}

}  // namespace
}  // namespace leafwise::test
