// Quantiles are from SciPy 1.10. The rest follows from the GUM's formulas by hand.

#include "framework/gum/concise.hpp"
#include "framework/gum/conformity.hpp"
#include "framework/gum/type_a.hpp"
#include "framework/gum/warning_codes.hpp"
#include "framework/monte_carlo/summary.hpp"
#include "leafwise/tree.hpp"
#include "tests/support/expect.hpp"

namespace leafwise::test {
namespace {

constexpr double student_4_at_three_sigma = 6.620205978448286;
constexpr double student_4_at_95 = 2.7764451051977987;

TEST(Size, EachFormHasItsUncertaintyAndBound) {
  using enum Distribution;
  const auto expect = [](const Size& size, double u, double bound) {
    EXPECT_TRUE(near(size.u(), u, 1e-7));
    EXPECT_TRUE(near(size.u() * size.bound_factor(), bound, 1e-7));
  };
  expect(Size::standard(2), 2, 6);
  expect(Size::standard(1, normal, 4), 1, student_4_at_three_sigma);
  expect(Size::standard(1, triangular), 1, std::sqrt(6));
  expect(Size::expanded(3, 2), 1.5, 3);
  expect(Size::expanded_at(1, 0.95, normal, 4), 1 / student_4_at_95, 1);
  expect(Size::expanded_at(0.95, 0.95, rectangular), 1 / root3, 0.95);
  expect(Size::expanded_at(0.7763932022500208, 0.95, triangular), 1 / std::sqrt(6), 0.7763932);
  expect(Size::expanded_at(0.9969173337331287, 0.95, arcsine), 1 / root2, 0.99691733);
  expect(Size::limit(1, arcsine), 1 / root2, 1);
  EXPECT_TRUE(has(thrown([] { Size::limit(1, normal); }), {"no limit"}));
  EXPECT_TRUE(has(thrown([] { Size::standard(-1); }), {"negative"}));
  EXPECT_TRUE(has(thrown([] { Size::standard(1, normal, 0.5); }), {"degrees of freedom"}));
}

class Combined : public testing::Test {
 protected:
  Combined() {
    tree.quantity("a", 1, "", Size::standard(3, Distribution::normal, 4));
    tree.quantity("b", 1, "", Size::standard(4, Distribution::normal, 9));
    tree.quantity("c", 1, "", Size::standard(12));
  }

  Tree tree;
};

TEST_F(Combined, WelchSatterthwaite) {
  tree.correlate("a", "b", 0);
  const Result y = tree.measurand("y", "a + b + c").result();
  EXPECT_TRUE(near(y.u, 13));
  EXPECT_TRUE(near(y.dof, std::pow(13, 4) / ((81.0 / 4) + (256.0 / 9))));
  EXPECT_TRUE(y.warnings.empty());
}

TEST_F(Combined, AnEnsembleIsOneTerm) {
  tree.ensemble({"a", "b"});
  tree.correlate("a", "b", -0.5);
  const Result y = tree.measurand("y", "a + b + c").result();
  EXPECT_TRUE(near(y.dof, 157.0 * 157 / (13.0 * 13 / 4)));
  EXPECT_TRUE(near(y.worst_case, 36 + (std::sqrt(13) * student_4_at_three_sigma), 1e-7));
  EXPECT_TRUE(near(y.budget[1].share, 10.0 / 157));
  EXPECT_TRUE(y.warnings.empty());
  EXPECT_TRUE(near(tree.measurand("only_b", "b + a - a").result().dof, 9));
}

TEST_F(Combined, ResultsAreCorrelatedThroughLeavesAndTheirCorrelations) {
  const Module sum = tree.measurand("sum", "a + b");
  const Module other = tree.measurand("other", "c");
  EXPECT_TRUE(near(sum.correlation(tree.measurand("difference", "a - b")), -7.0 / 25));
  EXPECT_EQ(sum.correlation(other), 0);
  tree.correlate("b", "c", 0.5);
  EXPECT_TRUE(near(sum.correlation(other), 0.4));
}

TEST_F(Combined, AFixedKHasItsOwnProbability) {
  const Result y = tree.measurand("y", "a").result({.k = 2});
  EXPECT_EQ(y.expanded, 6);
  EXPECT_TRUE(near(y.probability, 0.8838834764831844));
}

TEST_F(Combined, RefusesWhatCannotBe) {
  EXPECT_TRUE(has(thrown([&] { tree.correlate("a", "d", 0.5); }), {"no leaf \"d\""}));
  EXPECT_TRUE(has(thrown([&] { tree.correlate("a", "b", 1.5); }), {"-1 to 1"}));
  EXPECT_TRUE(has(thrown([&] { tree.quantity("a", 1); }), {"taken"}));
  tree.correlate("a", "b", 0.8);
  tree.correlate("a", "c", 0.8);
  const Module y = tree.measurand("y", "a");
  EXPECT_TRUE(has(thrown([&] { std::ignore = y.value(); }), {"a, b and c", "cannot all hold"}));
  tree.correlate("b", "c", 0.8);
  EXPECT_EQ(y.value(), 1);
}

TEST(Concise, RoundsOnce) {
  EXPECT_EQ(concise(245.182, 0.1099), "245.18(11)");
  EXPECT_EQ(concise(245.182, 1.53), "245.2(15)");
  EXPECT_EQ(concise(7240.2, 264), "7.24(26)e3");
  EXPECT_EQ(concise(7249, 99.6), "7.25(10)e3");
  EXPECT_EQ(concise(9996, 264), "1.000(26)e4");
  EXPECT_EQ(concise(1.2349, 0.1149), "1.23(11)");
  EXPECT_EQ(concise(-0.001, 0.5), "0.00(50)");
  EXPECT_EQ(concise(-0.007, 0.5), "-0.01(50)");
  EXPECT_EQ(concise(50, 260), "0.5(26)e2");
  EXPECT_EQ(concise(1.602e-19, 3e-22), "1.6020(30)e-19");
  EXPECT_EQ(concise(0.1 + 0.2, 0), "0.3");
}

bool is_alarming(const Observations& series) {
  return is_autocorrelated(series.serial_correlation(), series.dof() + 1);
}

TEST(TypeA, TellsDriftFromScatter) {
  const Observations scatter(std::vector{3.0, 1.0, 4.0, 2.0, 5.0});
  EXPECT_TRUE(near(scatter.u(), std::sqrt(0.5)));
  EXPECT_FALSE(is_alarming(scatter));
  EXPECT_TRUE(is_alarming(Observations(std::vector<double>{1, 2, 3, 4, 5, 6, 7, 8, 9, 10})));
  EXPECT_EQ(Observations(std::vector{0.1, 0.1, 0.1}).u(), 0);
}

TEST(Conformity, UsesStudentAndWithholdsAVerdictWithoutAccuracy) {
  Figures result{.value = 10, .u = 1, .dof = 4};
  const auto assessed = [&](const Tolerance& limits) {
    return assess(result, student_4_at_95, limits).value_or(Conformity());
  };
  EXPECT_TRUE(near(assessed({.upper = 12}).probability, 0.9419417382415922));
  EXPECT_EQ(assessed({.upper = 12}).decision, Decision::undecided);
  EXPECT_EQ(assessed({6, 14}).decision, Decision::pass);
  EXPECT_EQ(assessed({6, 14}).capability, 2);
  EXPECT_EQ(assessed({.lower = 13}).decision, Decision::fail);
  result.warnings = warning_code::bit_of("no_uncertainty");
  EXPECT_EQ(assessed({6, 14}).decision, Decision::undecided);
  result.status = Status::out_of_range;
  EXPECT_FALSE(assess(result, student_4_at_95, {6, 14}));
}

TEST(MonteCarlo, FollowsClause7OfJcgm101) {
  // The squares of 100 … 1. For p = 0.9, q = 90 and r = 5.
  std::vector<double> values;
  for (int i = 100; i > 0; --i) {
    values.push_back(i * i);
  }
  const MonteCarlo summary = summarise(values, 0.9);
  EXPECT_TRUE(near(summary.mean, 101 * 201 / 6.0));
  EXPECT_EQ(std::pair(summary.symmetric.low, summary.symmetric.high), std::pair(25.0, 9025.0));
  EXPECT_EQ(std::pair(summary.shortest.low, summary.shortest.high), std::pair(1.0, 8281.0));
}

}  // namespace
}  // namespace leafwise::test
