// A log gives what its rows would have given live, however it is cut up and on any processor.

#include <fmt/core.h>
#include <hwy/targets.h>

#include <set>

#include "common/text/words.hpp"
#include "ncap/cli/batch/batch.hpp"
#include "ncap/host/evaluate/report.hpp"
#include "tests/support/batch.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/property.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

std::string any_of(const Strings& texts) {
  return texts[static_cast<std::size_t>(pick(0, static_cast<int>(texts.size()) - 1))];
}

std::vector<std::int64_t> instruction_sets() {
  std::vector<std::int64_t> sets;
  for (std::int64_t left = hwy::SupportedTargets(); left != 0; left &= left - 1) {
    sets.push_back(left & -left);
  }
  return sets;
}

std::string random_expression(const Strings& names, int depth) {
  if (depth == 0) {
    return any_of(names);
  }
  const Strings forms{"(X + Y)",      "(X - Y)",   "(X * Y)",   "(X / Y)",     "sqrt(X)",
                      "abs(X)",       "max(X, Y)", "min(X, 2)", "hypot(X, Y)", "atan2(X, Y)",
                      "log(X)",       "(X)^2",     "(X)^3",     "exp(-1 / X)", "(0 * X + Y)",
                      "tanh(X) * -Y", "sin(X)",    "(X + Y)"};
  const std::string form = any_of(forms);
  const std::string x = random_expression(names, pick(0, depth - 1));
  return text::replace_all(text::replace_all(form, "X", x), "Y",
                           random_expression(names, depth - 1));
}

std::string random_accuracy() {
  return any_of(
      {"", R"(<Accuracy on="raw"><Resolution step="0.01"/></Accuracy>)",
       R"(<Accuracy on="value"><Noise standard="0.02" dof="5"/><Gain standard="1%" label="ref"/></Accuracy>)",
       R"(<Accuracy on="raw"><Total limit="1% of reading or 15 ppm of range"/></Accuracy>)",
       R"(<Calibration due="2026-01-01"><Point indicated="0" reference="0.1" standard="0.01"/>
                    <Point indicated="2" reference="2.05" standard="0.03"/></Calibration>)",
       R"(<Calibration method="fit"><Point indicated="0" reference="0.1"/><Point indicated="1" reference="1.03"/>
                    <Point indicated="2" reference="2.05"/><Point indicated="3" reference="2.9"/></Calibration>)"});
}

/// Its devices replay the log.
Files random_rig() {
  Strings names{"a", "b", "c", "a", "b", "q", "t"};
  const Strings over_time{"a", "a", "first(a)", "first(b)", "mean(b, 3)"};
  names.push_back(any_of(over_time));
  const std::string first = random_expression(names, pick(1, 3));
  names.emplace_back("y");
  return {{"rig.xml",
           rig(fmt::format(
               R"x(<Input name="a" role="a"/><Input name="b" role="b"/><Input name="c" role="c"/>
              <Input name="hot" role="hot" unit="degC"/><Measurand name="t" expression="kelvin(hot) / 300[K]"/>
              <Quantity name="q" value="{}" standard="0.05" dof="9"/>
              <Correlation between="q" and="daq/adc/offset" r="{}"/>
              <Measurand name="y" expression="{}"/><Measurand name="z" expression="{}"/>)x",
               pick(0, 2), any_of({"0", "0", "0.6", "-1"}), first,
               random_expression(names, pick(1, 3))))},
          {"daq.xml",
           fmt::format(R"(<TEDS><Plugin name="replay" file="log.csv"/>
              <Accuracy name="adc"><Offset standard="0.01"/><Range upTo="1"><Total limit="0.1%"/></Range>
                <Range upTo="3"><Total limit="0.2%"/><Gain standard="0.3%"/></Range></Accuracy>
              <Channel name="a" role="a" accuracy="adc" low="-3" high="3"><Source/>{}</Channel>
              <Channel name="b" role="b" accuracy="adc"><Source/><Conversion expression="1 / raw"/></Channel>
              <Channel name="s" role="b" priority="-1" low="-9" high="9"><Source/>{}</Channel>
              <Channel name="r" role="r" unit="ohm"><Source/><Accuracy><Offset limit="0.1"/></Accuracy></Channel></TEDS>)",
                       text::replace_all(random_accuracy(), "on=\"raw\"", ""), random_accuracy())},
          {"amplifier.xml",
           R"(<TEDS><Plugin name="chain"/><Channel name="c" role="c"><Input name="x" role="a"/>
              <Source form="serial" gains="2 0.25" errors="1% 2%"/></Channel></TEDS>)"},
          {"pt100.xml", R"(<TEDS><Plugin name="rtd"/><Channel name="t" role="hot" unit="degC">
              <Input name="resistance" role="r" unit="ohm"/><Source r0="100" class="A"/></Channel></TEDS>)"}};
}

std::string random_log(int rows) {
  const Strings odd{"", "0", "1", "2", "9.9e37", "-4", "1e-200"};
  const auto cell = [&](double low, double high) {
    return pick(0, 9) == 0 ? any_of(odd) : fmt::format("{}", pick_real(low, high));
  };
  std::string log = "time,a,b,s,r\n";
  for (int row = 0; row < rows; ++row) {
    log += fmt::format("{}-06-01,{},{},{},{}\n", 2000 + row, cell(-1, 3.5), cell(0.2, 3.5),
                       cell(0, 3), cell(90, 200));
  }
  return log;
}

std::unique_ptr<ncap::LoadedRig> open_rig(const Folder& folder) {
  Diagnostics diagnostics;
  auto loaded = ncap::LoadedRig::open({folder.path(), {shipped_plugins()}}, diagnostics);
  if (!loaded) {
    throw std::runtime_error(to_string(diagnostics.sorted().back()));
  }
  return loaded;
}

std::vector<std::vector<Result>> results_live(const Folder& folder, int rows) {
  const auto loaded = open_rig(folder);
  std::vector<std::vector<Result>> all;
  Diagnostics diagnostics;
  loaded->measure(rows, diagnostics, [&](const ncap::Sample& sample) {
    all.emplace_back();
    for (const auto& outcome :
         make_report(loaded->rig(), loaded->session(), sample.time, {}).outcomes) {
      all.back().push_back(outcome.result);
    }
  });
  return all;
}

void assert_agrees(const CsvRow& row, const Result& live, bool is_detailed) {
  const auto agrees = [&](const char* ending, double wanted) {
    const double got = row.number(live.name + ending);
    return std::isnan(wanted) ? std::isnan(got) : got == wanted || near(got, wanted, 1e-12);
  };
  std::set<std::string> codes;
  for (const Warning& warning : live.warnings) {
    codes.insert(warning.code);
  }
  RC_LOG() << row.at("time") << " " << live.name << " u=" << live.u << " "
           << row.at(live.name + ".u") << "\n";
  RC_ASSERT(row.at(live.name + ".status") == std::string(to_string(live.status)));
  RC_ASSERT(row.at(live.name + ".warnings") == text::join({codes.begin(), codes.end()}, " "));
  RC_ASSERT(agrees("", live.value) && agrees(".u", live.u));
  if (is_detailed) {
    RC_ASSERT(std::isnan(live.u) || near(row.number(live.name + ".u_conservative"),
                                         std::fmax(live.u, live.u_conservative)));
    RC_ASSERT(agrees(".expanded", live.expanded) && agrees(".worst_case", live.worst_case));
  }
}

TEST(Batch, AgreesWithLiveOnEveryInstructionSetBlockSizeAndNumberOfThreads) {
  const std::vector<std::int64_t> sets = instruction_sets();
  std::size_t good = 0;
  std::size_t from_blocks = 0;
  check_property(120, [&] {
    constexpr int rows = 45;
    Files files = random_rig();
    files["log.csv"] = random_log(rows);
    RC_LOG() << files["rig.xml"] << files["daq.xml"] << files["log.csv"];
    const Folder folder(files);
    const auto live = results_live(folder, rows);
    const auto loaded = open_rig(folder);
    for (const std::int64_t set : sets) {
      const bool is_detailed = pick(0, 1) == 1;
      std::string csv;
      Diagnostics diagnostics;
      hwy::SetSupportedTargetsForTest(set);
      from_blocks += run_batch(
          *loaded,
          {.log = folder / "log.csv",
           .table = {is_detailed, is_detailed, {}, is_detailed},
           .threads = static_cast<unsigned>(pick(1, 4)),
           .block_rows = static_cast<std::size_t>(pick(0, 40)),
           .chunk_rows = static_cast<std::size_t>(pick(0, 20))},
          [&](std::string_view text) { csv += text; }, diagnostics);
      hwy::SetSupportedTargetsForTest(0);
      const std::vector<CsvRow> printed = rows_of(csv);
      RC_ASSERT(printed.size() == live.size());
      for (std::size_t row = 0; row < printed.size(); ++row) {
        for (const Result& result : live[row]) {
          assert_agrees(printed[row], result, is_detailed);
          good += result.status == Status::good ? 1 : 0;
        }
      }
    }
  });
  EXPECT_GT(good, 5000 * sets.size()) << "most rows must be regular";
  // A fifth of the rigs have a mean, and so no blocks.
  EXPECT_GT(from_blocks, good * 2 / 3) << "the rows were compared with themselves";
}

/// y = f(a) or f(a, b), for each row of the table of operations.
TEST(Batch, EveryFunctionIsRightLiveInBlocksAndInMonteCarlo) {
  for (const std::string& function : function_names()) {
    SCOPED_TRACE(function);
    const Op op = find_function(function).value_or(Op::constant);
    const bool takes_two = signature_of(op) >= Signature::combines_alike;
    const std::string term = R"(<Source/><Accuracy><Offset standard="1e-4"/></Accuracy>)";
    const Folder folder(Files{
        {"rig.xml", rig(fmt::format(R"x(<Input name="a" role="a"/><Input name="b" role="b"/>)x"
                                    R"x(<Measurand name="y" expression="{}({}) + 0 * b"/>)x",
                                    function, takes_two ? "a, b" : "a"))},
        {"d.xml", fmt::format(R"(<TEDS><Channel name="a" role="a">{0}</Channel>)"
                              R"(<Channel name="b" role="b">{0}</Channel></TEDS>)",
                              term)},
        {"log.csv", "a,b\n0.3,0.7\n0.8,-0.2\n"}});
    std::string csv;
    Diagnostics diagnostics;
    EXPECT_EQ(run_batch(
                  *open_rig(folder), {.log = folder / "log.csv"},
                  [&](std::string_view text) { csv += text; }, diagnostics),
              2U);
    for (std::size_t row = 0; const auto& [a, b] : {std::pair(0.3, 0.7), {0.8, -0.2}}) {
      // Differences of the function's own values, which know nothing of its derivative.
      constexpr double h = 1e-6;
      const double by_a = compute(op, a + h, b) - compute(op, a - h, b);
      const double by_b = takes_two ? compute(op, a, b + h) - compute(op, a, b - h) : 0;
      const double u = 1e-4 * std::hypot(by_a, by_b) / (2 * h);
      const Measured live = measure_folder(folder.path(), {.monte_carlo = {{.trials = 20'000}},
                                                           .typed = {{"a", a}, {"b", b}}})
                                .at("y");
      EXPECT_TRUE(near(live.u, u, 1e-7));
      EXPECT_TRUE(near(rows_of(csv).at(row++).number("y.u"), u, 1e-7));
      EXPECT_TRUE(near(live.monte_carlo.u, u, 0.03));
    }
  }
}

TEST(Batch, LeavesOnlyTheRowAtAKinkToTheSlowPath) {
  Files files =
      volts(sim(channel(R"(value="1")", R"(<Accuracy><Offset standard="0.1"/></Accuracy>)")),
            "abs(V) - 2 * V");
  files["log.csv"] = "v\n-1\n0\n1\n-2\n";
  const Folder folder(files);
  std::string csv;
  Diagnostics diagnostics;
  EXPECT_EQ(run_batch(
                *open_rig(folder), {.log = folder / "log.csv"},
                [&](std::string_view text) { csv += text; }, diagnostics),
            3U);
  EXPECT_TRUE(near(rows_of(csv).at(1).number("y.u"), 0.3));
}

TEST(MonteCarlo, DrawsTheSameOnEveryInstructionSet) {
  const Files files{
      {"rig.xml",
       rig(R"(<Quantity name="a" value="1" standard="1"/><Quantity name="b" value="2" limit="1"/>
      <Quantity name="c" value="3" limit="1" distribution="arcsine"/><Quantity name="d" value="4" limit="1" distribution="triangular"/>
      <Measurand name="y" expression="a * b + c / d"/>)")}};
  const MeasureOptions options{.monte_carlo = MonteCarloOptions{.trials = 30'001}};
  const MonteCarloRun usual = measure(files, options).at("y").monte_carlo;
  for (const std::int64_t set : instruction_sets()) {
    hwy::SetSupportedTargetsForTest(set);
    const MonteCarloRun run = measure(files, options).at("y").monte_carlo;
    hwy::SetSupportedTargetsForTest(0);
    EXPECT_TRUE(near(run.u, usual.u, 1e-12));
    EXPECT_TRUE(near(run.shortest.high, usual.shortest.high, 1e-12));
  }
}

TEST(MonteCarlo, FindsTheTailsAlsoWhereTheFirstTrialsMislead) {
  // 1 to 100,000, with the ends first, and then some that failed.
  std::vector<double> values;
  for (int i = 1; i <= 50'000; ++i) {
    values.insert(values.end(), {1.0 * i, 100'001.0 - i});
  }
  values.insert(values.end(), {no_value, infinite_dof, -infinite_dof});
  const MonteCarlo summary = summarise(values, 0.9);
  EXPECT_EQ(summary.failed, 3U);
  EXPECT_TRUE(near(summary.mean, 50'000.5));
  EXPECT_TRUE(near(summary.u, std::sqrt(1e5 * 100'001 / 12)));
  EXPECT_EQ(summary.symmetric.low, 5000);
  EXPECT_EQ(summary.symmetric.high, 95'000);
}

}  // namespace
}  // namespace leafwise::test
