// Quantiles are from SciPy 1.10 or closed forms. Tolerances are about four standard errors.

#include <fmt/core.h>

#include <numbers>

#include "tests/support/expect.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

MonteCarloRun trials(const std::string& leaves, const std::string& expression,
                     const MonteCarloOptions& options = {.trials = 1'000'000},
                     const char* coverage = "") {
  return measure(
             {{"rig.xml", fmt::format(R"(<Rig {}>{}<Measurand name="y" expression="{}"/></Rig>)",
                                      coverage, leaves, expression)}},
             {.monte_carlo = options})
      .at("y")
      .monte_carlo;
}

std::string leaf(const char* name, const std::string& size) {
  return fmt::format(R"(<Quantity name="{}" value="0" {}/>)", name, size);
}

std::string correlation(double r) {
  return fmt::format(R"(<Correlation between="a" and="b" r="{}"/>)", r);
}

TEST(MonteCarlo, DrawsEveryDistributionAloneAndThroughTheCopula) {
  const std::map<std::string, std::pair<double, double>> quantile_and_u{
      {R"(standard="1")", {1.959964, 1}},
      {R"(standard="1" dof="9")", {2.262157, std::sqrt(9.0 / 7)}},
      {R"(limit="1")", {0.95, 1 / root3}},
      {R"(limit="1" distribution="triangular")", {0.776393, 1 / std::sqrt(6)}},
      {R"(limit="1" distribution="arcsine")", {0.996917, 1 / root2}}};
  for (const auto& [size, expected] : quantile_and_u) {
    const std::string pair = leaf("a", size) + leaf("b", size);
    for (const MonteCarloRun& run :
         {trials(pair, "a"), trials(pair + correlation(1), "(a + b) / 2", {.trials = 300'000})}) {
      EXPECT_TRUE(near(run.symmetric.high, expected.first, 0.012)) << size;
      EXPECT_TRUE(near(run.symmetric.low, -expected.first, 0.012)) << size;
      EXPECT_TRUE(near(run.u, expected.second, 0.008)) << size;
    }
  }
}

TEST(MonteCarlo, TheCopulaGivesSpearmansCorrelation) {
  const double pearson = 6 / std::numbers::pi * std::asin(0.8 / 2);
  const std::string pair = leaf("a", R"(limit="1")") + leaf("b", R"(limit="1")") + correlation(0.8);
  EXPECT_TRUE(near(trials(pair, "a - b").u, std::sqrt(2 * (1 - pearson) / 3), 0.005));
}

TEST(MonteCarlo, AnEnsembleIsOneMultivariateT) {
  const std::string size = R"(standard="1" dof="4")";
  const MonteCarloRun run =
      trials(leaf("a", size) + leaf("b", size) + R"(<Ensemble members="a b"/>)" + correlation(0.5),
             "a + b");
  EXPECT_TRUE(near(run.symmetric.high, 2.776445 * root3, 0.01));
  EXPECT_EQ(run.validates, true);
}

TEST(MonteCarlo, HasNoUWhereStudentHasNone) {
  const MonteCarloRun run = trials(leaf("a", R"(standard="1" dof="2")"), "a");
  EXPECT_TRUE(std::isnan(run.u));
  EXPECT_TRUE(near(run.symmetric.high, 4.302653, 0.015));
}

TEST(MonteCarlo, AFixedKHasItsNormalProbability) {
  EXPECT_TRUE(near(
      trials(leaf("a", R"(standard="1")"), "a", {.trials = 1'000'000}, R"(k="1")").symmetric.high,
      1, 0.007));
}

TEST(MonteCarlo, CountsTrialsWithoutAResult) {
  const MonteCarloRun run = trials(leaf("a", R"(limit="1")"), "sqrt(0.5 + a)");
  EXPECT_TRUE(near(static_cast<double>(run.failed), 250'000, 0.007));
  EXPECT_TRUE(near(run.mean, 2 * std::sqrt(1.5) / 3, 0.002));
  EXPECT_EQ(run.validates, false);
}

TEST(MonteCarlo, OneSeedGivesOneAnswerOnAnyNumberOfThreads) {
  const std::string leaves = leaf("a", R"(standard="1" dof="5")") + leaf("b", R"(limit="1")") +
                             leaf("c", R"(standard="1" dof="7")") + correlation(0.3);
  const auto answer = [&](std::optional<std::size_t> count, std::uint64_t seed, unsigned threads) {
    const MonteCarloRun run = trials(leaves, "a * b + c", {count, seed, threads});
    return std::vector{run.mean, run.u, run.symmetric.low, run.shortest.high,
                       static_cast<double>(run.trials)};
  };
  EXPECT_EQ(answer(50'001, 7, 1), answer(50'001, 7, 5));
  EXPECT_EQ(answer({}, 7, 1), answer({}, 7, 3));
  EXPECT_NE(answer(50'001, 7, 1), answer(50'001, 8, 1));
}

TEST(MonteCarlo, TheAdaptiveRunTakesWhatItsToleranceNeeds) {
  // δ is 0.05 for both. An end of the interval scatters by 2.67 u/√M, and twice that must be δ/5.
  for (const double u : {1.5, 4.0}) {
    const MonteCarloRun run = trials(leaf("a", fmt::format(R"(standard="{}")", u)), "a", {});
    const double needed = std::pow(2 * 2.67 * u / 0.01, 2);
    EXPECT_TRUE(near(static_cast<double>(run.trials), needed, 0.5));
    EXPECT_NEAR(run.symmetric.high, 1.959964 * u, 0.02);
    EXPECT_EQ(run.stable, true);
    EXPECT_EQ(run.validates, true);
  }
}

TEST(MonteCarlo, RangesAndSizesStayThoseOfTheEstimate) {
  const MonteCarloRun run =
      measure(volts(sim(channel(R"(value="1")", R"(<Quantity name="n" value="1" standard="0.3"/>
    <Conversion expression="n * raw"/><Accuracy on="value"><Range upTo="1"><Total standard="40%"/></Range>
    <Range upTo="10"><Total standard="100"/></Range></Accuracy>)"))),
              {.monte_carlo = {{.trials = 1'000'000}}})
          .at("y")
          .monte_carlo;
  EXPECT_TRUE(near(run.u, 0.5, 0.003));
}

TEST(MonteCarlo, ALongChainOfCorrelatedLeaves) {
  constexpr int n = 300;
  std::string body;
  std::string sum = "0";
  for (int i = 0; i < n; ++i) {
    body += fmt::format(R"(<Quantity name="x{}" value="0" standard="{}"/>)", i, 1 + (i % 2));
    body += i > 0 ? fmt::format(R"(<Correlation between="x{}" and="x{}" r="0.4"/>)", i - 1, i) : "";
    sum += fmt::format(" + x{}", i);
  }
  body += R"(<Measurand name="y" expression=")" + sum +
          R"("/><Measurand name="z" expression="y + y^2 / 1e6"/>)";
  const Results results =
      measure({{"rig.xml", rig(body)}}, {.monte_carlo = MonteCarloOptions{.trials = 40'000}});
  // Half have u = 1 and half u = 2, and each pair of neighbours adds 2 · 0.4 · 1 · 2.
  const double u = std::sqrt((2.5 * n) + (1.6 * (n - 1)));
  EXPECT_TRUE(near(results.at("y").u, u));
  EXPECT_TRUE(near(results.at("y").monte_carlo.u, u, 0.015));
  EXPECT_EQ(results.at("z").codes, Strings{});
}

}  // namespace
}  // namespace leafwise::test
