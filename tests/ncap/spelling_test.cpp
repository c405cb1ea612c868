// Files as people save and type them give what the canonical spelling gives.

#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

std::string thermometer(const std::string& size) {
  return sim(
      R"(<Channel name="t" role="t" unit="°C"><Source value="−50"/><Accuracy><Total limit=")" +
      size + R"("/></Accuracy></Channel>)");
}

constexpr const char* of_temperature =
    R"(<Rig><Input name="T" role="t" unit="℃"/><Measurand name="y" expression="T" unit="degC"/></Rig>)";

TEST(Spelling, OfASize) {
  for (const char* size : {"±(0,15 °C + 0,2 % rdg)", "+/- (0.15\u00A0K + 0.2\u202F% OF READING)",
                           "±（０．１５℃＋０．２％ rdg）", "\u200B0.15 ºC + 2000 PPM Rdg",
                           "[0.27 °F + 0.2% of the reading]"}) {
    EXPECT_TRUE(near(
        measure({{"rig.xml", of_temperature}, {"probe.xml", thermometer(size)}}).at("y").worst_case,
        0.25))
        << size;
  }
}

TEST(Spelling, OfAPathInAnyLocale) {
  const Folder parent;
  const std::string folder = "Prüf stand №1";
  std::filesystem::create_directory(parent / folder);
  parent.write(folder + "/rig.xml", of_temperature);
  parent.write(folder + "/sonde à.XML", thermometer("0.25"));
  for (const char* locale : {"LC_ALL=C", "LC_ALL=C.UTF-8", "LC_ALL=de_DE.UTF-8",
                             "LANG=tr_TR.ISO-8859-9", "LC_ALL=no_such"}) {
    const Output output = execute({"env", locale, binary_dir() / "bin/ncap", "run", parent / folder,
                                   "--report", parent / (folder + "/é.html")});
    EXPECT_TRUE(has(output.out, {"y = -50.00(14) degC", "sonde à/t/total"}))
        << locale << output.err;
  }
}

std::string converting(const std::string& quantities, const std::string& expression,
                       const std::string& unit) {
  return refusal({{"rig.xml", rig(quantities + R"(<Measurand name="y" expression=")" + expression +
                                  R"(" unit=")" + unit + R"("/>)")}});
}

TEST(Spelling, ThatMeansAnotherUnitIsExplained) {
  EXPECT_TRUE(has(converting("", "2[g]", "m/s²"), {"g is a gram", "gn"}));
  EXPECT_TRUE(has(converting("", "2[mV/g] * 1[m/s²]", "mV"), {"g is a gram"}));
  EXPECT_TRUE(has(converting("", "2[C]", "K"), {"coulomb", "degC"}));
}

TEST(Spelling, AHertzInsideAUnitStillCountsCycles) {
  EXPECT_TRUE(has(converting("", "1[V] / 2[mV/Hz]", "rad/s"), {"2π"}));
  EXPECT_TRUE(has(converting("", "1[V] * 2[kHz/V]", "rpm"), {"2π"}));
  EXPECT_EQ(converting("", "1[V] / 2[mV/Hz]", "kHz"), "");
}

TEST(Spelling, OfAConversionByHandIsWarnedOf) {
  const auto result = [](const std::string& expression) {
    return measure(
               {{"rig.xml",
                 rig(R"(<Quantity name="n" value="60" unit="U/min"/><Quantity name="a" value="30" unit="deg"/>
                                       <Measurand name="y" expression=")" +
                     expression + R"("/>)")}})
        .at("y");
  };
  for (const char* twice : {"2 * pi * 1[Nm] * n", "1[W] / (2 * pi * n)", "sin(a * pi / 180)",
                            "pi * n / 30 + 1[rad/s]"}) {
    EXPECT_EQ(result(twice).codes, Strings{"pi_twice"}) << twice;
  }
  for (const char* sound : {"1[Nm] * n", "1[W] / n", "1[BTU/min]", "2 * pi * 1[Nm] * n / 1[turn]",
                            "pi / 2 - a", "4 * pi * sin(a)"}) {
    EXPECT_EQ(result(sound).codes, Strings{}) << sound;
  }
  EXPECT_TRUE(near(result("1[Nm] * n").value, 2 * std::numbers::pi));
}

TEST(Spelling, OfAColumnsUnit) {
  const auto played = [](const std::string& heading) {
    Files files = volts(
        R"(<TEDS><Plugin name="replay" file="log.csv"/>)" +
        channel(R"(column="#1")",
                R"(<Accuracy><Resolution step="1 mV"/><Total limit="0.1% + 2d"/></Accuracy>)") +
        "</TEDS>");
    files["log.csv"] = heading + "\n1000\n";
    return measure(files).at("y");
  };
  EXPECT_TRUE(near(played("U [mV DC]").worst_case, 0.001 + 0.002 + 0.0005));
  EXPECT_EQ(played("U [mV DC]").codes, Strings{});
  EXPECT_EQ(played("U [Millivolt-DC]").codes, Strings{"unit_unknown"});
}

}  // namespace
}  // namespace leafwise::test
