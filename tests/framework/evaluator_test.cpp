#include "framework/program/chain_rule.hpp"

#include <array>

#include "leafwise/tree.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/property.hpp"

namespace leafwise::test {
namespace {

/// A module as Hall describes it, with derivatives written out by hand.
struct Literal {
  std::string label;
  double value = 0;
  double u = 0;
  std::vector<std::pair<const Literal*, double>> inputs;

  [[nodiscard]] double uncertainty(const std::string& leaf, bool magnitudes = false) const {
    double sum = leaf == label ? u : 0;
    for (const auto& [input, partial] : inputs) {
      sum += (magnitudes ? std::abs(partial) : partial) * input->uncertainty(leaf, magnitudes);
    }
    return sum;
  }
};

/// An expression of a and b that is finite everywhere, and the same as a Literal.
std::pair<std::string, Literal> random_module(const Literal& a, const Literal& b) {
  const double x = a.value;
  const double y = b.value;
  const auto module = [&](const char* expression, double value, double dx, double dy) {
    std::string text;
    for (const char c : std::string(expression)) {
      text += c == 'X' || c == 'Y' ? (c == 'X' ? a : b).label : std::string(1, c);
    }
    return std::pair(text, Literal{"", value, 0, {{&a, dx}, {&b, dy}}});
  };
  const double q = 1 + (y * y);
  switch (pick(0, 6)) {
    case 0:
      return module("X + Y", x + y, 1, 1);
    case 1:
      return module("X - 2 * Y", x - (2 * y), 1, -2);
    case 2:
      return module("X * cos(Y)", x * std::cos(y), std::cos(y), -x * std::sin(y));
    case 3:
      return module("X / (1 + Y^2)", x / q, 1 / q, -2 * x * y / (q * q));
    case 4:
      return module("exp(sin(X)) - atan(Y)", std::exp(std::sin(x)) - std::atan(y),
                    std::exp(std::sin(x)) * std::cos(x), -1 / q);
    case 5:
      return module("X * log(1 + Y * Y) / 3", x * std::log(q) / 3, std::log(q) / 3,
                    2 * x * y / (3 * q));
    default:
      return module("sqrt(1 + Y^2) + X", std::sqrt(q) + x, 1, y / std::sqrt(q));
  }
}

TEST(Evaluator, AgreesWithEquation4OnRandomTrees) {
  check_property(300, [] {
    const auto leaves = static_cast<std::size_t>(pick(1, 5));
    const std::size_t size = leaves + static_cast<std::size_t>(pick(1, 10));
    std::vector<Literal> literal;
    literal.reserve(size);
    Tree tree;
    std::vector<Module> modules;
    for (std::size_t i = 0; i < size; ++i) {
      const std::string name = "m" + std::to_string(i);
      if (i < leaves) {
        literal.push_back({name, pick_real(-2, 2), pick_real(0.001, 0.1)});
        modules.push_back(tree.quantity(name, literal[i].value, "", Size::standard(literal[i].u)));
        continue;
      }
      // Any earlier module may be an input, so subtrees are shared.
      const auto input = [&]() -> Literal& {
        return literal[static_cast<std::size_t>(pick(0, static_cast<int>(i) - 1))];
      };
      auto [expression, module] = random_module(input(), input());
      module.label = name;
      literal.push_back(module);
      modules.push_back(tree.measurand(name, expression));
    }
    for (std::size_t i = 0; i < size; ++i) {
      RC_ASSERT(std::abs(modules[i].value() - literal[i].value) < 1e-10);
      RC_ASSERT_THROWS(std::ignore = modules[i].uncertainty("foreign"));
      for (std::size_t j = 0; j < leaves; ++j) {
        const std::string& label = literal[j].label;
        RC_ASSERT(std::abs(modules[i].uncertainty(label) - literal[i].uncertainty(label)) <=
                  1e-13 + (1e-10 * literal[i].uncertainty(label, true)));
      }
    }
  });
}

TEST(Evaluator, EveryDerivativeAgreesWithFiniteDifferences) {
  const auto at = [](const std::string& expression, double a, double b) {
    Tree tree;
    tree.quantity("a", a, "", Size::standard(1));
    tree.quantity("b", b, "", Size::standard(1));
    return tree.measurand("y", expression);
  };
  constexpr double h = 1e-6;
  for (const char* f :
       {"a + b",   "a - b",   "a * b",   "a / b",     "b ^ a",       "a ^ 3",       "-a",
        "sqrt(b)", "exp(a)",  "log(b)",  "ln(b)",     "log10(b)",    "sin(a)",      "cos(a)",
        "tan(a)",  "asin(a)", "acos(a)", "atan(a)",   "atan2(a, b)", "atan2(b, a)", "sinh(a)",
        "cosh(a)", "tanh(a)", "abs(a)",  "min(a, b)", "max(a, b)",   "hypot(a, b)"}) {
    for (const auto& [a, b] : {std::pair(0.3, 1.7), {-0.6, 0.4}, {0.9, 0.2}}) {
      const Module y = at(f, a, b);
      EXPECT_NEAR(y.uncertainty("a"), (at(f, a + h, b).value() - at(f, a - h, b).value()) / (2 * h),
                  1e-7)
          << f;
      EXPECT_NEAR(y.uncertainty("b"), (at(f, a, b + h).value() - at(f, a, b - h).value()) / (2 * h),
                  1e-7)
          << f;
    }
  }
}

TEST(Evaluator, RunsEachRowOfABlockOnItsOwnBranch) {
  // y = (x + e)², where e is the leaf "low" below 2 and "high" from there on.
  const auto graph = std::make_shared<Graph>();
  const NodeId x = graph->input();
  const auto error = [&](const char* label, double u) {
    return graph->deviation(make_leaf(label, Identity::global(label), Size::standard(u)),
                            graph->constant(u));
  };
  const std::array errors{error("high", 0.5), error("low", 0.25)};
  const NodeId sum = graph->apply(
      Op::add, x, graph->select(graph->apply(Op::less, x, graph->constant(2)), errors));
  const NodeId y = graph->apply(Op::multiply, sum, sum);
  const Program program(graph, std::array{y});
  Evaluator evaluator(program, 4);
  std::ranges::copy(std::array{1.0, 3.0, -1.0}, evaluator.value(program.step_of(x)));
  evaluator.forward(3);
  std::vector<std::array<double, 3>> rows;
  for (std::size_t row = 0; row < 3; ++row) {
    std::vector<StepId> cone;
    evaluator.find_cone(program.step_of(y), cone, row);
    Gradient gradient(program);
    gradient.take_slopes(evaluator, cone, row);
    gradient.pass_back(cone);
    rows.push_back(
        {evaluator.value(program.step_of(y))[row], gradient.component(0), gradient.component(1)});
  }
  EXPECT_EQ(rows, (decltype(rows){{1, 0, 0.5}, {9, 3, 0}, {1, 0, -0.5}}));
}

TEST(Evaluator, TakesAHundredThousandLeavesAndAsManyBrackets) {
  constexpr int count = 100'000;
  Tree tree;
  std::string flat = "(0";
  std::string nested;
  for (int i = 0; i < count; ++i) {
    const std::string name = "x" + std::to_string(i);
    tree.quantity(name, i, "", Size::standard(1));
    flat += " + " + name;
    nested += "(" + name + " + ";
  }
  for (const auto& [name, sum] :
       {std::pair("flat", flat + ")"), {"nested", nested + "0" + std::string(count, ')')}}) {
    const Result mean = tree.measurand(name, sum + " / 100000").result();
    EXPECT_TRUE(near(mean.value, (count - 1) / 2.0));
    EXPECT_TRUE(near(mean.u, 1 / std::sqrt(count)));
  }
}

class Singular : public testing::Test {
 protected:
  Singular() {
    for (const char* name : {"x", "y", "z"}) {
      tree_.quantity(name, 0, "", Size::standard(0.1));
    }
    tree_.quantity("wide", 0, "", Size::standard(0.3));
  }

  Result of(const std::string& expression) {
    return tree_.measurand(expression, expression).result();
  }
  bool warns(const std::string& expression) {
    const Result result = of("1 * " + expression);
    return !result.warnings.empty() && result.warnings[0].code == "nonlinear";
  }

 private:
  Tree tree_;
};

TEST_F(Singular, AKinkTakesItsSteeperSide) {
  EXPECT_TRUE(near(of("abs(x) - x").u, 0.2));
  EXPECT_TRUE(near(of("abs(x) + x").u, 0.2));
  EXPECT_TRUE(near(of("max(0, x)").u, 0.1));
  EXPECT_TRUE(near(of("min(x, wide)").u, 0.3));
  EXPECT_GE(of("hypot(x, -x)").u, 0.1 * root2);
}

TEST_F(Singular, OnlyWhatIsExactSurvivesAnInfiniteSlope) {
  EXPECT_EQ(of("sqrt(x - x)").u, 0);
  EXPECT_TRUE(near(of("sqrt(x - x) + y").u, 0.1));
  for (const char* expression :
       {"sqrt(x)", "1 / x", "1 / (1 / x)", "log(x - 1)", "asin(1 + x)", "atan2(x, y)", "1 / 0"}) {
    EXPECT_EQ(of(expression).status, Status::invalid) << expression;
  }
}

TEST_F(Singular, WarnsWhereFirstOrderFails) {
  for (const char* expression :
       {"x^2", "x^3", "x * y", "x * y * z", "sqrt(x^2 + y^2)", "cos(x)", "exp(6 * x)",
        "sqrt(x + 0.05)", "abs(x + 0.09)", "max(x, 0.05)", "atan2(x + 0.01, -1)"}) {
    EXPECT_TRUE(warns(expression)) << expression;
  }
  // For exp(kx) the GUM's next terms change u by 0.75 (k·u)², which is 3 % for k = 2.
  for (const char* expression :
       {"exp(2 * x)", "(5 + x) * (5 + y)", "abs(x + 0.2)", "(3 + x) / (3 + x)", "sin(x)"}) {
    EXPECT_FALSE(warns(expression)) << expression;
  }
}

TEST(Nonlinear, IsFoundAmongManyLeavesAndOnlyThere) {
  Tree tree;
  std::string near_zero = "0";
  std::string biased = "0";
  std::string far_away = "0";
  for (int i = 0; i < 400; ++i) {
    const std::string name = "x" + std::to_string(i);
    tree.quantity(name, 0, "", Size::standard(1));
    near_zero += (i % 2 == 0 ? " + (1 + " : " - (1 + ") + name + ")^2";
    biased += " + (10 + " + name + ")^2";
    far_away += " + (100 + " + name + ")^2";
  }
  // Each term has the variance 4m² + 2, against 4m² to first order: √1.5 is 1.22.
  EXPECT_TRUE(has(tree.measurand("a", near_zero).result().warnings.at(0).message, {"+22 %"}));
  // Each term also has the mean m² + 1, so the sum moves by 400, where u is 40m.
  EXPECT_TRUE(has(tree.measurand("c", biased).result().warnings.at(0).message, {"by 1 u"}));
  EXPECT_TRUE(tree.measurand("b", far_away).result().warnings.empty());
}

}  // namespace
}  // namespace leafwise::test
