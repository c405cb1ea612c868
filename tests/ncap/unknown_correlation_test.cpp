// Where nobody knows how copies of one error are correlated, u or else u_conservative must hold.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>

#include "tests/support/batch.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/property.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

/// The channels x and z of one converter. Each has its first reading, and then keeps another.
struct TwoChannels {
  std::string converter;
  std::string own;
  std::array<double, 2> first;
  std::array<double, 2> later;
  std::string relations;

  [[nodiscard]] Files files(const std::string& expression, const std::string& limits = "") const {
    std::string channels;
    for (const std::size_t i : {0, 1}) {
      channels += fmt::format(R"(<Channel name="{0}" role="{0}" unit="V" accuracy="adc">
                                 <Source values="{1} {2} {2} {2}"/>{3}</Channel>)",
                              i == 0 ? "x" : "z", first.at(i), later.at(i), own);
    }
    return {
        {"daq.xml",
         sim(fmt::format(R"(<Accuracy name="adc">{}</Accuracy>{})", converter, channels))},
        {"rig.xml",
         rig(fmt::format(R"(<Input name="x" role="x" unit="V"/><Input name="z" role="z" unit="V"/>
                                           {}<Measurand name="y" expression="{}" {}/>)",
                         relations, expression, limits))}};
  }

  [[nodiscard]] Measured measure(const std::string& expression,
                                 const std::string& limits = "") const {
    return test::measure(files(expression, limits), {.samples = 4}).at("y");
  }
};

TEST(UnknownCorrelation, GivesTheUAtWorst) {
  const TwoChannels total{R"(<Total standard="1% of reading"/>)", "", {10, -10}, {10, -10}};
  EXPECT_TRUE(near(total.measure("x - z").u_conservative, 0.2));
  EXPECT_TRUE(near(total.measure("mean(x, 3) - first(z)").u_conservative, 0.2));

  const TwoChannels curve{R"(<Linearity standard="0.1"/>)", "", {5, 5}, {5, 5}};
  EXPECT_TRUE(near(curve.measure("x + z - first(x)").u_conservative, std::hypot(0.2, 0.1)));

  const TwoChannels ranges{
      R"(<Gain standard="1%"/><Range upTo="1"/><Range upTo="10"/>)", "", {0.9, 0.9}, {9, 0.9}};
  EXPECT_TRUE(near(ranges.measure("x / z").u_conservative, 0.1 * root2));
  EXPECT_TRUE(near(ranges.measure("mean(x, 3) / first(x)").u_conservative, 0.1 * root2));

  const TwoChannels stated{R"(<Offset standard="0"/>)",
                           R"(<Accuracy><Total standard="1"/></Accuracy>)",
                           {1, 1},
                           {1, 1},
                           R"(<Correlation between="x:total" and="z:total" r="0.5"/>)"};
  EXPECT_TRUE(near(stated.measure("x + mean(z, 3)").u_conservative, root3));
}

TEST(UnknownCorrelation, IsSilentWhereNothingCanAddUp) {
  const TwoChannels meter{R"(<Total standard="1% of reading + 0.01 V"/>)", "", {-0.001, 4}, {5, 4}};
  for (const char* expression : {"x - z", "x / z", "x - first(x)", "mean(x, 3) - z"}) {
    EXPECT_EQ(meter.measure(expression).codes, Strings{}) << expression;
  }
  TwoChannels independent = meter;
  independent.relations = R"(<Correlation between="x:total" and="z:total" r="0"/>)";
  EXPECT_EQ(independent.measure("x + z").codes, Strings{});
  const TwoChannels ranges{
      R"(<Gain standard="1%"/><Range upTo="1"/><Range upTo="10"/>)", "", {2, 2}, {9, 3}};
  EXPECT_EQ(ranges.measure("x / z").codes, Strings{});
}

TEST(UnknownCorrelation, NeedsAPassWithBothUncertainties) {
  const TwoChannels total{R"(<Total standard="0.1"/>)", "", {10, 10}, {10, 10}};
  const auto verdict = [&](const std::string& limits) {
    const Conformity found = total.measure("x + z", limits).conformity.value_or(Conformity());
    return fmt::format("{} {}", to_string(found.decision), found.reason);
  };
  EXPECT_EQ(verdict(R"(upper="20.4")"), "pass ");
  EXPECT_EQ(verdict(R"(upper="20.3")"), "undecided correlation_unknown");
  EXPECT_EQ(verdict(R"(upper="19.7")"), "undecided correlation_unknown");
  EXPECT_EQ(verdict(R"(upper="19.6")"), "fail ");
  EXPECT_EQ(verdict(R"(upper="20.3" accept="correlation_unknown")"), "pass ");
}

TEST(UnknownCorrelation, ReachesTheRowsAndPeriodsOfALog) {
  const TwoChannels ranges{R"(<Gain standard="1%"/><Range upTo="1"/><Range upTo="10"/>)"};
  const std::string log =
      "time,x,z\n2026-01-01 10:00,9,0.9\n2026-01-01 10:01,9,0.9\n2026-01-01 11:00,9,3\n";
  for (const Words& flags : {Words{"--conservative"}, Words{"--conservative", "--every", "1h"}}) {
    const auto rows = batch(ranges.files("x / z"), log, flags).rows;
    EXPECT_TRUE(near(rows.at(0).number("y.u_conservative"), 0.1 * root2));
    EXPECT_EQ(rows.at(0).at("y.warnings"), "correlation_unknown");
    EXPECT_EQ(rows.back().at("y.u_conservative"), rows.back().at("y.u"));
  }
}

/// One way in which the true errors may be related. Each is a sum of independent unit variables.
class TrueErrors {
 public:
  /// That error is one of a few variables, so that some move together and some do not.
  void add_any(const std::string& error, int variables, double component) {
    add(error + std::to_string(pick(1, variables)), component);
  }
  void add(const std::string& variable, double component) { components_[variable] += component; }

  [[nodiscard]] double u() const {
    double u = 0;
    for (const auto& [variable, component] : components_) {
      u = std::hypot(u, component);
    }
    return u;
  }

 private:
  std::map<std::string, double> components_;
};

double pick_size() {
  return pick(0, 1) * pick_real(0.001, 0.01);
}

double pick_reading() {
  return pick_real(0.1, 0.9) * (pick(0, 1) == 1 ? 10 : 1) * (pick(0, 2) == 0 ? -1 : 1);
}

struct TermSizes {
  double offset = pick_size();
  double gain = pick_size() / 5;
  double fixed = pick_size();
  double ratio = pick_size() / 5;
  double curve = pick_size();
  double noise = pick_size();
  double certificate = pick_size();
  double drift = pick_size();
  double r = pick(-2, 2) / 2.0;
};

/// The sensitivities to each of the four readings of each channel.
using Weights = std::array<std::array<double, 4>, 2>;

std::string pick_sum(Weights& weights) {
  std::string expression = "0[V]";
  for (int term = pick(2, 4); term > 0; --term) {
    const auto channel = static_cast<std::size_t>(pick(0, 1));
    const auto form = static_cast<std::size_t>(pick(0, 2));
    const double factor = pick(1, 3) * (pick(0, 1) == 1 ? 1 : -1);
    constexpr std::array forms{"{}", "first({})", "mean({}, 3)"};
    constexpr std::array shares{std::array{0.0, 0.0, 0.0, 1.0}, std::array{1.0, 0.0, 0.0, 0.0},
                                std::array{0.0, 1.0 / 3, 1.0 / 3, 1.0 / 3}};
    expression += fmt::format(" + {} * ", factor) +
                  fmt::format(fmt::runtime(forms.at(form)), channel == 0 ? "x" : "z");
    for (std::size_t sample = 0; sample < 4; ++sample) {
      weights.at(channel).at(sample) += factor * shares.at(form).at(sample);
    }
  }
  return expression;
}

/// In one of the worlds that the kinds of term allow.
double true_u(const TermSizes& sizes, const TwoChannels& daq, const Weights& weights) {
  const auto& [offset, gain, fixed, ratio, curve, noise, certificate, drift, r] = sizes;
  TrueErrors errors;
  const int variables = pick(1, 3);
  const int polarity = pick(-1, 1);
  const bool ranges_differ = pick(0, 1) == 1;
  for (std::size_t sample = 0; sample < 4; ++sample) {
    const std::string when = std::to_string(pick(1, variables));
    for (const std::size_t channel : {0, 1}) {
      const double w = weights.at(channel).at(sample);
      const double x = (sample == 0 ? daq.first : daq.later).at(channel);
      const std::string range = ranges_differ && std::abs(x) > 1 ? " high" : "";
      errors.add("offset" + range, w * offset);
      errors.add("gain" + range, w * gain * x);
      errors.add_any("total", variables,
                     w * (fixed + (ratio * (polarity == 0 ? std::abs(x) : polarity * x))));
      errors.add_any("curve", variables, w * curve);
      errors.add_any("certificate", variables, w * certificate);
      errors.add(fmt::format("noise {} {}", channel, sample), w * noise);
      errors.add("drift" + when, w * drift * (channel == 0 ? 1 : r));
      errors.add("own drift" + when, channel == 0 ? 0 : w * drift * std::sqrt(1 - (r * r)));
    }
  }
  return errors.u();
}

TEST(UnknownCorrelation, NoTrueErrorsThatTheKindsAllowGiveMoreThanUOrTheWarningsU) {
  int warned = 0;
  int beyond_u = 0;
  check_property(400, [&] {
    const TermSizes sizes;
    const auto& [offset, gain, fixed, ratio, curve, noise, certificate, drift, r] = sizes;
    const TwoChannels daq{
        fmt::format(
            R"(<Offset standard="{}"/><Gain standard="{}"/><Linearity standard="{}"/><Noise standard="{}"/>
                       <Total standard="{} V + {}% of reading"/><Range upTo="1"/><Range upTo="10"/>)",
            offset, gain, curve, noise, fixed, 100 * ratio),
        fmt::format(
            R"(<Calibration certificate="K-1"><Point indicated="-10" reference="-10" standard="{0}"/>
                       <Point indicated="10" reference="10" standard="{0}"/></Calibration>
                       <Accuracy><Total name="drift" standard="{1}"/></Accuracy>)",
            certificate, drift),
        {pick_reading(), pick_reading()},
        {pick_reading(), pick_reading()},
        fmt::format(R"(<Correlation between="x:drift" and="z:drift" r="{}"/>)", r)};

    Weights weights{};
    const std::string expression = pick_sum(weights);
    const Measured y = daq.measure(expression);
    RC_LOG() << daq.files(expression).at("daq.xml") << daq.files(expression).at("rig.xml");

    for (int world = 0; world < 30; ++world) {
      const double u = true_u(sizes, daq, weights);
      RC_ASSERT(u <= (1.0051 * std::fmax(y.u, y.u_conservative)) + 1e-15);
      beyond_u += u > 1.1 * y.u ? 1 : 0;
    }
    warned += std::isnan(y.u_conservative) ? 0 : 1;
  });
  EXPECT_GT(beyond_u, 500);
  EXPECT_LT(warned, 380);
}

}  // namespace
}  // namespace leafwise::test
