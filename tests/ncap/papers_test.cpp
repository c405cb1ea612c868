// The rigs in examples/, against the figures that the papers give.

#include <fmt/core.h>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "ncap/methods/advice.hpp"
#include "ncap/methods/paired_runs.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

Files example_files(const std::string& name) {
  Files files;
  for (const auto& entry : std::filesystem::directory_iterator(source_dir() / "examples" / name)) {
    if (entry.is_regular_file()) {
      files[entry.path().filename()] = text::read_file(entry.path());
    }
  }
  return files;
}

std::vector<ncap::Advice> advice_for(const Files& files, std::size_t count = 1) {
  const Folder folder(files);
  Diagnostics diagnostics;
  const auto loaded = ncap::LoadedRig::open({folder.path(), {shipped_plugins()}}, diagnostics);
  std::vector<ncap::Sample> samples;
  loaded->measure(count, diagnostics,
                  [&](const ncap::Sample& sample) { samples.push_back(sample); });
  return ncap::advise(*loaded, samples);
}

TEST(Hall, Equations11And12HoldForEitherMeter) {
  constexpr double resistance = 100 * (1 + (3.93e-3 * 5));
  constexpr double per_volt = 1000 * 2 * 5 / resistance;
  Components expected{
      {"probe/t/total", -1000 * 100 * 3.93e-3 * 25 / (resistance * resistance) * 0.2 / root3},
      {"R0", -1000 * 25 / resistance * 1e-5},
      {"dmm/v@10/total", per_volt * 225e-6 / root3}};
  Files files = example_files("hall");
  EXPECT_TRUE(near(measure(files).at("P").components, expected));

  files.erase("dmm.xml");
  files.merge(example_files("hall/spare"));
  expected.erase("dmm/v@10/total");
  expected.insert({{"handheld/dcv/total", per_volt * 0.027 / root3},
                   {"handheld/dcv/resolution", per_volt * 0.0005 / root3}});
  EXPECT_TRUE(near(measure(files).at("P").components, expected));
}

TEST(Hall, TheLibraryAloneGivesTheSame) {
  EXPECT_TRUE(has(execute({binary_dir() / "examples/hall_example"}).out,
                  {"P = 245.18(11) mW", "V adds 0 ohm to R and 0.01274 mW to P",
                   "T adds 0.0453797 ohm to R and -0.109119 mW"}));
}

TEST(Didenko, AdviceFindsWhatHeFound) {
  const auto advice = advice_for(example_files("didenko"));
  EXPECT_TRUE(near(advice[0].result.worst_case, 2.15));
  ASSERT_EQ(advice[0].options.size(), 1U);
  EXPECT_TRUE(near(advice[0].options[0].worst_case, 1.5));
  EXPECT_TRUE(has(advice[0].options[0].change, {"all channels of daq/adc", "10 V"}));
  EXPECT_TRUE(near(advice[1].result.worst_case, 2.8));
  ASSERT_EQ(advice[1].options.size(), 1U);
  EXPECT_TRUE(near(advice[1].options[0].worst_case, 1.2));
  EXPECT_TRUE(has(advice[1].options[0].change, {"Multiplex", "second/adc"}));
}

TEST(Didenko, ShowConvertsBothWays) {
  // Equations 6 and 7, then 8, on the 10 V ranges.
  EXPECT_TRUE(has(run_teds({"show", source_dir() / "examples/didenko/daq.xml"}).out,
                  {"±(0.0008 V + 60 ppm of reading)"}));
  EXPECT_TRUE(has(run_teds({"show", source_dir() / "examples/hall/dmm.xml"}).out,
                  {"±5e-5 V", "±45 ppm of reading", "±(0.0001 V + 70 ppm of reading)"}));
}

TEST(Advice, TriesRangesAndChannelsButNoneThatOnlyLookBetter) {
  Files files =
      volts(sim(channel(R"(value="5")", R"(<Accuracy><Range upTo="1"><Total standard="0.1"/></Range>
    <Range upTo="10"><Total standard="1"/></Range><Range upTo="100"><Total standard="10"/></Range></Accuracy>)",
                        R"(range="100" priority="9")")));
  files["better.xml"] = sim(
      channel(R"(value="5")", R"(<Accuracy><Total standard="2"/></Accuracy>)", R"(priority="1")"));
  files["mute.xml"] = sim(channel(R"(value="5")", "", R"(priority="2")"));
  files["worse.xml"] =
      sim(channel(R"(value="5")", R"(<Accuracy><Total standard="20"/></Accuracy>)"));
  const auto options = advice_for(files)[0].options;
  ASSERT_EQ(options.size(), 2U);
  EXPECT_EQ(std::pair(options[0].u, options[1].u), std::pair(1.0, 2.0));
  EXPECT_TRUE(has(options[0].change, {"dmm/v", "range=\"10\""}));
  EXPECT_TRUE(has(options[1].change, {"better/v"}));
}

TEST(Advice, ALeafIsWorthImprovingOnlyWhileItDoesNotCancelAnother) {
  const auto leaves =
      advice_for(
          {{"rig.xml",
            rig(R"(<Quantity name="a" value="1" standard="4"/><Quantity name="b" value="1" standard="2"/>
    <Correlation between="a" and="b" r="0.6"/><Measurand name="y" expression="a - b"/>)")}})[0]
          .leaves;
  // u² = a² + 4 − 2.4a is least at a = 1.2. A smaller b would only raise it.
  ASSERT_EQ(leaves.size(), 1U);
  EXPECT_EQ(leaves[0].change, "a");
  EXPECT_TRUE(near(leaves[0].u, 1.6));
}

TEST(Stein, TheCalibratorCancels) {
  for (const auto& [r, percent] : Components{{"0", 5.66}, {"0.5", 4}, {"0.8", 2.53}, {"1", 0}}) {
    Files files = example_files("stein");
    files["rig.xml"] = text::replace_all(files["rig.xml"], "r=\"0.8\"", fmt::format("r=\"{}\"", r));
    const Measured ratio = measure(files).at("ratio");
    EXPECT_NEAR(100 * ratio.u, percent, 0.005);
    EXPECT_FALSE(ratio.components.contains("calibrator/a/total"));
    EXPECT_EQ(ratio.codes, Strings());
  }
}

TEST(Stein, PairedRunsAgreeWithSciPy) {
  const auto runs = ncap::correlate_runs(source_dir() / "examples/stein/runs.csv",
                                         "seat.acceleration", "floor.acceleration");
  EXPECT_TRUE(near(runs.r, 0.7157703771766416));
  EXPECT_TRUE(near(runs.r_interval.low, 0.24077456296556018));
  EXPECT_TRUE(near(runs.r_interval.high, 0.9141541344890449));
  EXPECT_TRUE(near(runs.ratio, 1.0066124109867753));
  EXPECT_TRUE(near(runs.u, 0.006505422404772331));
  EXPECT_TRUE(runs.warnings.empty());
}

TEST(Stein, PairedRunsThatAreNoGood) {
  const auto runs = [](const char* log) {
    return ncap::correlate_runs(Folder(Files{{"a.csv", log}}) / "a.csv", "x", "y");
  };
  EXPECT_TRUE(has(thrown([&] { runs("x,y\n1,2\n"); }), {"1 row", "too few"}));
  EXPECT_TRUE(has(thrown([&] { runs("x,y\n1,2\n2,2\n3,2\n"); }), {"\"y\" is constant"}));
  const auto apart = runs("x (V),y (mV)\n2.0,1000\n2.1,1040\n,1\n1.9,970\n");
  EXPECT_TRUE(near(apart.ratio, 6 / 3.01));
  ASSERT_EQ(apart.warnings.size(), 2U);
  EXPECT_EQ(apart.warnings[1].code, "ratio_not_one");
}

TEST(Bajcsy, Equations3And4) {
  const Results results = measure(example_files("bajcsy"));
  EXPECT_TRUE(near(results.at("serial").u / results.at("serial").value, 0.01 * root2));
  EXPECT_TRUE(near(results.at("parallel").u / results.at("parallel").value, 0.01 / root2));
  EXPECT_LT(results.at("balanced").u, 1e-9);
}

TEST(Pozzebon, DataSheetsReadingsAndATare) {
  const Results results = measure(example_files("pozzebon"));
  EXPECT_TRUE(near(results.at("R").budget[0].standard, 0.348e-3, 0.002));
  EXPECT_TRUE(near(results.at("R").budget[1].standard, 0.21e-3, 0.005));
  EXPECT_EQ(results.at("R").text, "15.297(19) ohm");
  EXPECT_TRUE(near(results.at("R").conformity.value_or(Conformity()).capability,
                   0.75 / (2 * 0.0186018), 1e-5));
  EXPECT_TRUE(near(results.at("bath").value, 23.046));
  EXPECT_TRUE(near(results.at("bath").u, std::sqrt((0.00073 / 5) + 1e-4)));
  EXPECT_TRUE(near(results.at("net").u,
                   std::sqrt((0.010002 * 0.010002 / 3) + (2 * ((1e-4 / 3) + (1e-4 / 12) + 4e-4)))));
}

TEST(Advice, OffersNoRangeThatAnySampleExceeds) {
  const Files files = volts(
      sim(channel(R"(values="0.9 5")", R"(<Accuracy><Range upTo="1"><Total standard="0.1"/></Range>
    <Range upTo="10"><Total standard="1"/></Range></Accuracy>)",
                  R"(range="10")")));
  EXPECT_EQ(advice_for(files, 1)[0].options.size(), 1U);
  EXPECT_EQ(advice_for(files, 3)[0].options.size(), 0U);
}

}  // namespace
}  // namespace leafwise::test
