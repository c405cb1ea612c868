// A verdict needs a budget that holds, and comes from the trials where there are any.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "common/lists.hpp"
#include "common/text/words.hpp"
#include "tests/support/batch.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/property.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

std::string verdict_of(const Measured& result) {
  const Conformity found = result.conformity.value_or(Conformity());
  return fmt::format("{} {}", to_string(found.decision), found.reason);
}

Files cosine_error(const std::string& attributes) {
  return {{"rig.xml", rig(fmt::format(R"x(<Quantity name="a" value="0" unit="deg" limit="5"/>
      <Measurand name="y" unit="mm" expression="100[mm] * cos(a)" {}/>)x",
                                      attributes))}};
}

MeasureOptions with_trials(std::size_t trials) {
  return {.monte_carlo = MonteCarloOptions{.trials = trials}};
}

TEST(Verdict, IsBlockedByAWarningUntilThatIsAccepted) {
  EXPECT_EQ(verdict_of(measure(cosine_error(R"(lower="99")")).at("y")), "undecided nonlinear");
  EXPECT_EQ(verdict_of(measure(cosine_error(R"(lower="99" accept="doubtful nonlinear")")).at("y")),
            "pass ");
  EXPECT_EQ(verdict_of(measure(cosine_error(R"(lower="101")")).at("y")), "fail ");
  EXPECT_TRUE(has(refusal(cosine_error(R"(lower="99" accept="non-linear")")),
                  {"rig.xml:2", "no warning that blocks a pass", "nonlinear"}));
}

TEST(Verdict, TheReportSaysWhatWasAccepted) {
  const Folder folder(cosine_error(R"(lower="99" accept="nonlinear")"));
  const Output run = run_ncap({"run", folder.path(), "--report", folder / "report.html"});
  EXPECT_TRUE(has(run.out, {"Conformity pass", "the rig accepts nonlinear"}));
  EXPECT_TRUE(has(execute({"cat", folder / "report.html"}).out, {"the rig accepts nonlinear"}));
}

TEST(Verdict, ComesFromTheTrials) {
  const Measured y = measure(cosine_error(R"(lower="99.99")"), with_trials(200'000)).at("y");
  EXPECT_NEAR(y.conformity.value_or(Conformity()).probability,
              std::acos(0.9999) / (5 * std::numbers::pi / 180), 0.003);
  EXPECT_EQ(verdict_of(y), "undecided ");
  EXPECT_EQ(verdict_of(measure(cosine_error(R"(lower="99")"), with_trials(10'000)).at("y")),
            "pass ");
}

TEST(Verdict, DoesNotComeFromTrialsThatFailedOrLackTheModel) {
  Files files =
      volts(sim(channel(R"(value="0.1")", R"(<Accuracy><Total standard="0.1"/></Accuracy>)")));
  files["rig.xml"] =
      rig(R"x(<Input name="V" role="v" unit="V"/><Measurand name="square" expression="V^2"/>
      <Measurand name="root" expression="sqrt(V / 1[V])" upper="9"/>
      <Measurand name="averaged" expression="mean(square, 2)" upper="9"/>)x");
  const Results results = measure(files, with_trials(10'000));
  EXPECT_EQ(verdict_of(results.at("root")), "undecided nonlinear");
  EXPECT_EQ(verdict_of(results.at("averaged")), "undecided nonlinear");
}

TEST(Verdict, OfALogIsThatOfALiveRun) {
  Files files =
      volts(sim(channel(R"(value="0")", R"(<Accuracy><Total standard="0.1"/></Accuracy>)")));
  files["rig.xml"] =
      rig(R"x(<Input name="V" role="v" unit="V"/><Measurand name="free" expression="V"/>
      <Measurand name="y" expression="abs(V)" upper="2"/>)x");
  const auto rows = batch(files, "v\n1\n0.1\n1.9\n3\nx\n", {"--conformity"}).rows;
  const auto cells = transformed(rows, [](const CsvRow& row) {
    return row.at("y.decision") + " " + row.at("y.warnings") + row.at("free.decision");
  });
  EXPECT_EQ(cells, (Strings{"pass ", "undecided nonlinear", "undecided ", "fail ", " "}));
  EXPECT_TRUE(near(rows.at(2).number("y.probability"), 0.8413447460685429));
}

Strings codes_of(const std::string& quantities, const std::string& expression) {
  return measure({{"rig.xml", rig(fmt::format(R"({}<Measurand name="y" expression="{}"/>)",
                                              quantities, expression))}})
      .at("y")
      .codes;
}

TEST(Nonlinear, SeesAKinkOrABendAnywhereWithinReach) {
  const std::string x =
      R"(<Quantity name="x" value="1" limit="1"/><Quantity name="w" value="0" standard="0.01"/>)";
  for (const char* expression :
       {"max(x, 1.9) + w", "abs(x - 0.1)", "sqrt(x - 0.05)", "1 / (x - 0.02)",
        "w + exp(-(20 * (x - 1.5))^2)", "w + tanh(20 * (x - 1.8))", "w + cos(2 * pi * (x - 1))"}) {
    EXPECT_EQ(codes_of(x, expression), Strings{"nonlinear"}) << expression;
  }
  // No leaf reaches the kink alone, and none of the squares bends the result much.
  std::string many;
  std::string sum = "0";
  std::string squares = "q0";
  for (int i = 0; i < 25; ++i) {
    many += fmt::format(R"(<Quantity name="q{}" value="0" standard="1"/>)", i);
    sum += fmt::format(" + q{}", i);
    squares += fmt::format(" + 0.04 * q{}^2", i);
  }
  EXPECT_EQ(codes_of(many, "abs(" + sum + " + 8)"), Strings{"nonlinear"});
  EXPECT_EQ(codes_of(many, squares), Strings{"nonlinear"});
  EXPECT_EQ(codes_of(many, "q0 / 10 + q1 * q2 * q3"), Strings{"nonlinear"});
  EXPECT_EQ(codes_of(many, "abs(" + sum + " + 12)"), Strings{});
}

TEST(Nonlinear, SeesAnOffsetCancelInAMeanOfSquares) {
  const auto codes = [](const char* values) {
    Files files = volts(sim(channel(fmt::format(R"(values="{}")", values),
                                    R"(<Accuracy><Offset limit="0.1"/></Accuracy>)")));
    files["rig.xml"] =
        rig(R"x(<Input name="V" role="v" unit="V"/><Measurand name="s" expression="V^2"/>
        <Measurand name="y" expression="sqrt(mean(s, 8))"/>)x");
    return measure(files).at("y").codes;
  };
  EXPECT_EQ(codes("1 -1"), Strings{"nonlinear"});
  EXPECT_EQ(codes("1 1"), Strings{});
}

TEST(Nonlinear, IsSilentOnACurveThatALaterStepUndoes) {
  const std::string x =
      R"(<Quantity name="x" value="1" limit="0.9"/><Quantity name="z" value="1.2" limit="0.5"/>)";
  for (const char* expression : {"ln(exp(3 * x))", "sqrt(x^2)", "max(x, z) + min(x, z)",
                                 "x * z / x", "atan2(sin(x), cos(x))", "max(x, 2) + z"}) {
    EXPECT_EQ(codes_of(x, expression), Strings{}) << expression;
  }
  for (const int direction : {0, 20, 45, 88, 90, 135, -90}) {
    const Results results = measure(
        {{"vane.xml",
          sim(fmt::format(R"(<Channel name="a" role="a" unit="deg"><Source values="{} {} {}"/>
             <Accuracy><Total limit="10"/></Accuracy></Channel>)",
                          direction - 1, direction + 1, direction))},
         {"rig.xml", rig(R"x(<Input name="a" role="a" unit="deg"/>
             <Measurand name="s" expression="sin(a)"/><Measurand name="c" expression="cos(a)"/>
             <Measurand name="y" unit="deg" expression="atan2(mean(s, 3), mean(c, 3))"/>)x")}});
    EXPECT_EQ(results.at("y").codes, Strings{}) << direction;
  }
}

std::string bent_expression(int depth) {
  const Strings forms{"(X + Y)",   "(X - Y)",   "(X * Y)",     "(X / Y)",     "sqrt(X)",   "abs(X)",
                      "max(X, Y)", "min(X, Y)", "hypot(X, Y)", "atan2(X, Y)", "ln(X)",     "(X)^2",
                      "(X)^3",     "exp(X)",    "tanh(3 * X)", "sin(X)",      "cos(4 * X)"};
  if (depth == 0) {
    return fmt::format("q{}", pick(0, 3));
  }
  const std::string& form =
      forms.at(static_cast<std::size_t>(pick(0, static_cast<int>(forms.size()) - 1)));
  const std::string with_x = text::replace_all(form, "X", bent_expression(pick(0, depth - 1)));
  return text::replace_all(with_x, "Y", bent_expression(depth - 1));
}

TEST(Verdict, NoPassHasAProbabilityUnder90PercentByMonteCarlo) {
  int passes = 0;
  int would_be_wrong = 0;
  check_property(1000, [&] {
    const Strings shapes{R"(standard="{}")", R"(limit="{}")",
                         R"(limit="{}" distribution="arcsine")",
                         R"(limit="{}" distribution="triangular")", R"(standard="{}" dof="5")"};
    std::string body;
    for (int i = 0; i < 4; ++i) {
      const std::string size =
          fmt::format(fmt::runtime(shapes.at(static_cast<std::size_t>(pick(0, 4)))),
                      std::pow(10, pick_real(-2, 0)));
      body += fmt::format(R"(<Quantity name="q{}" value="{}" {}/>)", i, pick_real(-0.5, 2), size);
    }
    const std::string expression = bent_expression(pick(1, 4));
    const auto files = [&](const std::string& limits) {
      return Files{{"rig.xml", rig(fmt::format(R"({}<Measurand name="y" expression="{}" {}/>)",
                                               body, expression, limits))}};
    };
    const Measured y = measure(files("")).at("y");
    if (y.status != Status::good || y.u < 1e-9 * std::abs(y.value) || y.u < 1e-100) {
      return;
    }
    // The limits that only just let it pass.
    const Files limited =
        files(fmt::format(R"(lower="{}" upper="{}")", y.value - (1.001 * y.expanded),
                          y.value + (1.001 * y.expanded)));
    RC_LOG() << limited.at("rig.xml");
    const bool passed = verdict_of(measure(limited).at("y")) == "pass ";
    const double within = measure(limited, with_trials(20'000)).at("y").monte_carlo.within;
    RC_ASSERT(!passed || within >= 0.9);
    passes += passed ? 1 : 0;
    would_be_wrong += within < 0.9 ? 1 : 0;
  });
  EXPECT_GT(passes, 250);
  EXPECT_GT(would_be_wrong, 50);
}

}  // namespace
}  // namespace leafwise::test
