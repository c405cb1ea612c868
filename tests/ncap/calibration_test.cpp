// What a calibration or a series of readings does not say of accuracy.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <random>

#include "framework/gum/type_a.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

/// With points from 0 to 100 V, each with u = 10 mV.
Measured calibrated(double reading, const std::string& attributes, int step,
                    const std::function<double(double)>& correction) {
  std::string points;
  for (int x = 0; x <= 100; x += step) {
    points += fmt::format(R"(<Point indicated="{}" reference="{}" standard="0.01"/>)", x,
                          x + correction(x));
  }
  return measure(volts(sim(
                     channel(fmt::format(R"(value="{}")", reading),
                             fmt::format("<Calibration {}>{}</Calibration>", attributes, points)))))
      .at("y");
}

double parabola(double x) {
  return x * (100 - x) / 2500;
}

TEST(Calibration, ATableWarnsWhereItIsTooCoarseForItsCurve) {
  EXPECT_EQ(calibrated(25, "", 50, parabola).codes, Strings{"calibration_misfit"});
  EXPECT_EQ(calibrated(50, "", 50, parabola).codes, Strings{});
  EXPECT_EQ(calibrated(22.5, "", 5, parabola).codes, Strings{});
  EXPECT_EQ(calibrated(25, "", 50, [](double x) { return x / 10; }).codes, Strings{});
}

TEST(Calibration, AFitWarnsWhereAHigherDegreeIsClearlyBetter) {
  const auto scatter = [](double x) { return 0.005 * std::sin(x * x); };
  const auto bent = [&](double x) { return parabola(x) + scatter(x); };
  const auto odd = [&](double x) { return (std::pow((x - 50) / 50, 3) / 2) + scatter(x); };
  EXPECT_EQ(calibrated(25, R"(method="fit")", 10, bent).codes, Strings{"calibration_misfit"});
  EXPECT_EQ(calibrated(25, R"(method="fit")", 10, odd).codes, Strings{"calibration_misfit"});
  EXPECT_EQ(calibrated(25, R"(method="fit" degree="2")", 10, bent).codes, Strings{});
  EXPECT_EQ(calibrated(25, R"(method="fit")", 10, scatter).codes, Strings{});
}

TEST(Calibration, InterpolationAddsALeafInPlaceOfTheWarning) {
  const auto leaf = [](const Measured& y) {
    EXPECT_EQ(y.codes, Strings{});
    return y.components.at("dmm/v/interpolation");
  };
  // The parabola is 0.75 there, and the line between its points 0.5.
  EXPECT_TRUE(near(leaf(calibrated(25, R"(interpolation="estimate")", 50, parabola)), 0.25));
  EXPECT_TRUE(
      near(leaf(calibrated(25, R"(interpolation="1% of reading")", 50, parabola)), 0.25 / root3));
  // The residuals are -1/2, 1/4, 1/2, 1/4 and -1/2, with three degrees of freedom.
  EXPECT_TRUE(near(leaf(calibrated(25, R"(method="fit" interpolation="estimate")", 25, parabola)),
                   std::sqrt(0.875 / 3)));
  EXPECT_TRUE(has(refusal(volts(sim(channel("", R"(<Calibration interpolation="linear"/>)")))),
                  {"dmm.xml:1", "it is no size"}));
}

TEST(Calibration, TheRangeFollowsTheIndication) {
  const auto on_ranges = [](const std::string& reading, const std::string& reference) {
    return measure(volts(sim(channel("value=\"" + reading + "\"", fmt::format(R"(
        <Calibration><Point indicated="0" reference="0"/><Point indicated="20" reference="{}"/></Calibration>
        <Accuracy><Range upTo="10"><Total standard="0.001"/></Range><Range upTo="100"><Total standard="0.1"/></Range></Accuracy>)",
                                                                              reference)))))
        .at("y");
  };
  EXPECT_TRUE(near(on_ranges("10.04", "19.9").u, 0.1));
  EXPECT_TRUE(near(on_ranges("9.98", "20.1").u, 0.001));
  EXPECT_EQ(on_ranges("9.98", "20.1").status, Status::good);
}

Measured of_series(const std::string& readings, const std::string& expression) {
  return measure({{"rig.xml",
                   rig(fmt::format(R"(<Observations><Series name="o">{}</Series></Observations>
      <Quantity name="rounding" value="0" step="0.01"/><Quantity name="k" value="2" standard="0.1"/>
      <Measurand name="y" expression="{}"/>)",
                                   readings, expression))}})
      .at("y");
}

TEST(TypeA, EqualReadingsOrNoiseAloneStateNoAccuracy) {
  EXPECT_EQ(of_series("10.01 10.01 10.01", "k * o").codes, Strings{"no_uncertainty"});
  EXPECT_EQ(of_series("10.01 10.01 10.01", "k * (o + rounding)").codes, Strings{});
  EXPECT_EQ(measure(volts(sim(channel(R"(value="1")",
                                      R"(<Accuracy><Noise standard="0.1"/></Accuracy>)"))))
                .at("y")
                .codes,
            Strings{"no_uncertainty"});
}

TEST(TypeA, OneTypedValueIsNotAHundredReadings) {
  const Files files =
      volts(sim(channel(R"(value="1")", R"(<Accuracy><Noise standard="0.1"/></Accuracy>)")),
            "mean(V, 100)");
  EXPECT_TRUE(near(measure(files).at("y").u, 0.01));
  EXPECT_TRUE(near(measure(files, {.typed = {{"v", 5}}}).at("y").u, 0.1));
}

TEST(TypeA, ASeriesThatDriftsIsAutocorrelatedFromTenReadings) {
  EXPECT_EQ(of_series("1 2 3 4 5 6 7 8 9 10", "o").codes, Strings{"autocorrelated"});
  EXPECT_EQ(of_series("1 2 3 4 5 6 7 8 9", "o").codes, Strings{});
}

double share_flagged(std::size_t count, double r, int series) {
  std::mt19937_64 engine(count);
  std::normal_distribution<double> normal;
  int flagged = 0;
  for (int i = 0; i < series; ++i) {
    Moments moments;
    double x = normal(engine);
    for (std::size_t k = 0; k < count; ++k) {
      x = (r * x) + (std::sqrt(1 - (r * r)) * normal(engine));
      moments.add(Moments(x));
    }
    flagged += is_autocorrelated(moments.serial_correlation(), moments.count()) ? 1 : 0;
  }
  return static_cast<double>(flagged) / series;
}

TEST(TypeA, AutocorrelatedHasFewFalseAlarmsAndCatchesMostFromThirtyReadings) {
  for (const std::size_t count : {10, 30, 100}) {
    EXPECT_NEAR(share_flagged(count, 0, 50'000), 0.001, 0.0006) << count;
  }
  EXPECT_GT(share_flagged(30, 0.8, 2000), 0.8);
}

}  // namespace
}  // namespace leafwise::test
