#include <fmt/core.h>

#include <algorithm>

#include "teds/model/size_phrase.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

double size_at(const std::string& phrase, double reading, const char* unit = "V") {
  const teds::Basis basis{.range = 10, .low = -20, .high = 30, .step = 0.01};
  return greatest(teds::SizePhrase::parse(phrase, parse_unit(unit)).resolve(basis), reading);
}

TEST(SizePhrase, ReadsAsDataSheetsWrite) {
  const Components phrases{{"0.002", 0.002},
                           {"2 mV", 0.002},
                           {"2mV", 0.002},
                           {"1e+3 uV + 1e+0 mV", 0.002},
                           {"1%", 0.05},
                           {"35 ppm rdg", 175e-6},
                           {"0.01% of reading", 5e-4},
                           {"0.001% of range", 1e-4},
                           {"0.1% FS", 0.01},
                           {"0.25% of span", 0.125},
                           {"2 digits", 0.02},
                           {"1 LSB", 0.01},
                           {"±(0.5% + 2 counts)", 0.045},
                           {"+/-0,5 % OF READING + 1 mV", 0.026},
                           {"1 mV or 1%", 0.05},
                           {"±(1 V + 1%) or ±(2%)", 1.05},
                           {"±(1 mV or 2 mV)", 0.002},
                           {"(1 mV) + (2 mV)", 0.003}};
  for (const auto& [phrase, size] : phrases) {
    EXPECT_TRUE(near(size_at(phrase, -5), size)) << phrase;
  }
  EXPECT_TRUE(near(size_at("0.15 °C + 0.2% rdg", 50, "degF"), 0.37));
  EXPECT_TRUE(near(size_at("1.5 %RH + 1% of reading", 50, "%"), 2));
}

TEST(SizePhrase, RefusesWhatIsNotCertain) {
  const std::map<std::string, std::string> faults{
      {"0.5% + 2", "bare 2"},       {"-0.1", "negative"},
      {"1% - 2 mV", "fraction of"}, {"", "number"},
      {"1% +", "number"},           {"2 mA", "dimensions"},
      {"1% of raeding", "raeding"}, {"2 500 mV", "unit"},
      {"1,234 mV", "thousands"},    {"1,5x", "\"x\""}};
  for (const auto& fault : faults) {
    EXPECT_TRUE(has(thrown([&] { size_at(fault.first, 1); }), {fault.second}));
  }
  EXPECT_TRUE(has(thrown([] { size_at("2%", 50, "%"); }), {"ambiguous", "% of reading"}));
  EXPECT_TRUE(has(thrown([] { size_at("2 ppm", 50, "umol/mol"); }), {"ambiguous"}));
}

struct Fault {
  std::string inside;
  Strings words;
  std::string attributes;
};

std::string accuracy(const std::string& terms) {
  return "<Accuracy>" + terms + "</Accuracy>";
}

TEST(Teds, EachFaultGetsOneMessageWithItsLine) {
  const std::string ten = R"(<Conversion expression="10 * raw"/>)";
  const std::vector<Fault> faults{
      {accuracy(R"(<Total limt="1"/>)"), {"limt", "\"limit\""}},
      {accuracy(R"(<Total limit="1" LIMIT="2"/>)"), {"twice"}},
      {accuracy("<Total/>"), {"no size"}},
      {accuracy("<Total limit=\"1\">0.5</Total>"), {"text", "0.5"}},
      {accuracy(R"(<Total limit="1" standard="1"/>)"), {"only one"}},
      {accuracy(R"(<Total expanded="1"/>)"), {"k or probability"}},
      {accuracy(R"(<Total limit="1" k="2"/>)"), {"go with expanded"}},
      {accuracy(R"(<Total limit="1" distribution="normal"/>)"), {"no limit"}},
      {accuracy(R"(<Total limit="1" distribution="triangle"/>)"), {"\"triangular\""}},
      {accuracy(R"(<Total standard="1" dof="0"/>)"), {"degrees of freedom"}},
      {accuracy(R"(<Total limit="1"/><Total limit="2"/>)"), {"dmm/v/total", "name="}},
      {accuracy(R"(<Total limit="2 digits"/>)"), {"Resolution"}},
      {accuracy(R"(<Total limit="1% of range"/>)"), {"low and high"}},
      {accuracy(R"(<Total limit="1% FS"/>)"), {"span"}, R"(low="-10" high="10")"},
      {accuracy(R"(<Gain limit="2 mV"/>)"), {"ratio"}},
      {accuracy(R"(<Total label="lab" limit="1%"/>)"), {"Gain"}},
      {accuracy(R"(<Resolution step="0"/>)"), {"above 0"}},
      {accuracy(R"(<Range upTo="1"/><Range upTo="1.0"/>)"), {"repeated"}},
      {accuracy(R"(<Range upTo="1"/>)"), {"range=\"2\""}, R"(range="2")"},
      {accuracy(R"(<Total limit="1 mV or 1%" linearity="1 uV"/>)"),
       {"\"or\""},
       R"(low="0" high="1")"},
      {accuracy("") + accuracy(""), {"already has"}},
      {ten + R"(<Accuracy on="raw"><Total limit="1% of span"/></Accuracy>)",
       {"not raw"},
       R"(low="0" high="1")"},
      {ten + ten, {"second Conversion"}},
      {R"(<Conversion expression="raw * 1[A]"/>)", {"gives W"}},
      {R"(<Conversion expression="1[V]"/>)", {"does not use raw"}},
      {"", {"not below"}, R"(low="2" high="1")"},
      {"", {"no Accuracy named \"adc\""}, R"(accuracy="adc")"},
      {R"(<Calibration date="01/02/2024"/>)", {"01/02/2024", "2026-12-31"}},
      {R"(<Calibration date="2024-02-01" due="2023-02-01"/>)", {"before its date"}},
      {R"(<Calibration degree="2"/>)", {"only a fit"}},
      {R"(<Calibration method="fit"><Point indicated="1" reference="1"/><Point indicated="2" reference="2"/></Calibration>)",
       {"too few points", "at least 3"}},
      {R"(<Calibration><Point indicated="1" reference="1"/><Point indicated="1.0" reference="2"/></Calibration>)",
       {"indicated=\"1\" is repeated"}},
      {R"(<Calibration><Point indicated="1" reference="1" limit="1"/><Point indicated="2" reference="2"/></Calibration>)",
       {"every point a size"}}};
  for (const auto& [inside, words, attributes] : faults) {
    const std::string errors =
        refusal(volts(sim("\n" + channel(R"(value="1")", inside, attributes))));
    EXPECT_TRUE(errors.starts_with("dmm.xml:2: error: ")) << inside << errors;
    EXPECT_EQ(std::ranges::count(errors, '\n'), 1) << errors;
    EXPECT_TRUE(has(errors, words));
  }
}

TEST(Teds, FaultsOfTheWholeFile) {
  const std::string one = channel(R"(value="1")", "", R"(accuracy="adc")");
  const std::map<std::string, std::string> faults{
      {"", "empty"},
      {"<TEDS><Channel></TEDS>", "not closed"},
      {R"(<TEDS version="2"><Novel/></TEDS>)", "version=\"2\""},
      {"<TED/>", "did you mean \"TEDS\""},
      {sim(channel(R"(value="1")", "")) + "<TEDS/>", "after the end"},
      {sim(R"(<Accuracy name="adc"><Offset limit="1%"/></Accuracy>)" + one), "Gain"},
      {sim(R"(<Accuracy name="adc"/><Channel name="b" role="b" unit="mV" accuracy="adc"/>)" + one),
       "unit="}};
  for (const auto& [content, word] : faults) {
    EXPECT_TRUE(has(refusal(volts(content)), {"dmm.xml:1: error: ", word}));
  }
}

TEST(Teds, AnotherSpellingGivesTheSameResult) {
  const std::string content = R"(<?xml version="1.0" encoding="windows-1252"?>
    <t:teds xmlns:t="urn:x"><t:channel NAME="v" Role="v" unit="V" description="any">
      <t:ACCURACY><t:total LIMIT=")"
                              "\xB1(0,5 % RDG + 20\xA0\xB5V)"
                              R"("/></t:ACCURACY>
      <t:source value="-2"/></t:channel><t:plugin name="sim"/></t:teds>)";
  EXPECT_TRUE(near(measure(volts(content)).at("y").components, {{"dmm/v/total", 0.01002 / root3}}));
}

}  // namespace
}  // namespace leafwise::test
