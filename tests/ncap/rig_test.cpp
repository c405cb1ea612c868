// <leafwise/rig.hpp>, through the shared library.

#include "leafwise/rig.hpp"

#include <clocale>
#include <future>

#include "common/text/file.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/fake_meter.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

/// u(V) is the root of (0.003 V)² + (0.001·V)².
Files two_term_meter(const std::string& source, const std::string& expression = "V^2") {
  return volts(
      sim(channel(source,
                  R"(<Accuracy><Offset standard="0.003"/><Gain standard="0.1%"/></Accuracy>)")),
      expression);
}

std::vector<Diagnostic> diagnostics_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const RigError& error) {
    return error.diagnostics();
  }
  return {};
}

TEST(Rig, GivesHallsResultAndItsExampleRuns) {
  const RigResult power = Rig(source_dir() / "examples/hall").run()["P"];
  EXPECT_EQ(power.text, "245.18(11) mW");
  EXPECT_LT(power.uncertainty("R0"), 0);
  EXPECT_TRUE(
      has(execute({binary_dir() / "examples/rig_example", source_dir() / "examples/hall"}).out,
          {"P = 245.18(11) mW, good", "Row 1"}));
}

TEST(Rig, MeasuresAgainTakesTypedReadingsAndRunsTrials) {
  const Folder folder(two_term_meter(R"(values="4 2")"));
  Rig meter(folder.path());
  const RigResult first = meter.run()["y"];
  EXPECT_TRUE(near(first.u, 2 * 4 * 0.005));
  EXPECT_TRUE(near(first.uncertainty("dmm/v/gain"), 2 * 4 * 0.004));
  EXPECT_FALSE(first.monte_carlo);
  EXPECT_EQ(meter.run()["y"].value, 4);

  const RigResult typed = meter.run({.set = {{"v", -4}}, .monte_carlo = 100'000})["y"];
  EXPECT_TRUE(near(typed.uncertainty("dmm/v/offset"), -2 * 4 * 0.003));
  EXPECT_TRUE(near(typed.monte_carlo.value_or(MonteCarlo()).u, 0.04, 0.01));
  EXPECT_EQ(meter.run()["y"].value, 16) << "the device was opened anew";
}

TEST(Rig, StartsItsTaresAnewWithEachRun) {
  const Folder folder(two_term_meter(R"(values="1 3 10 20")", "V - first(V)"));
  Rig meter(folder.path());
  EXPECT_EQ(meter.run({.samples = 2})["y"].value, 2);
  const RigResult net = meter.run({.samples = 2})["y"];
  EXPECT_EQ(net.value, 10);
  EXPECT_EQ(net.uncertainty("dmm/v/offset"), 0);
}

TEST(Rig, DoesNotDependOnTheProgramsLocaleOrWorkingDirectory) {
  Files files =
      volts(R"(<TEDS><Plugin name="replay" file="log.csv"/>)" + channel("", "") + "</TEDS>",
            "V * 1[(0.5 m)]");
  files["log.csv"] = "v\n3\n";
  const Folder folder(files);
  ASSERT_EQ(execute({"localedef", "-i", "de_DE", "-f", "UTF-8", folder / "de_DE.UTF-8"}).status, 0);
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs meanwhile.
  setenv("LOCPATH", folder.path().c_str(), 1);
  ASSERT_NE(std::setlocale(LC_ALL, "de_DE.UTF-8"), nullptr);
  const auto start = std::filesystem::current_path();
  std::filesystem::current_path(folder.path());
  Rig moved(".");
  std::filesystem::current_path(start);
  const double value = moved.run()["y"].value;
  std::ignore = std::setlocale(LC_ALL, "C");
  unsetenv("LOCPATH");
  // NOLINTEND(concurrency-mt-unsafe)
  EXPECT_EQ(value, 1.5);
  EXPECT_TRUE(has(thrown([&] { moved.run({.samples = 2'000'000'000}); }), {"limit of 1000000000"}));
  EXPECT_TRUE(has(thrown([&] { Rig(folder.path(), {folder / "none"}); }), {"no folder"}));
}

TEST(Rig, RefusesANameThatItDoesNotHave) {
  const Folder folder(two_term_meter(R"(value="1")"));
  const auto results = Rig(folder.path()).run();
  EXPECT_THROW(results["Y"], std::out_of_range);
  EXPECT_TRUE(has(thrown([&] { std::ignore = results["y"].uncertainty("dmm/v/ofset"); }),
                  {"no leaf is named", "dmm/v/offset"}));
}

TEST(Rig, KeepsAnInstrumentOpenAndOpensNoneThatIsTypedIn) {
  const FakeDevice instrument(Wire::tcp, meter({{"READ?", {{"5\n"}}}}));
  const Folder folder(volts(fmt::format(R"(<TEDS><Plugin name="scpi" address="{}"/>{}</TEDS>)",
                                        instrument.address(), channel(R"(query="READ?")", ""))));
  Rig bench(folder.path());
  bench.run({.set = {{"v", 1}}});
  bench.batch({.columns = {{"v", {1}}}});
  EXPECT_EQ(instrument.connections(), 0);
  EXPECT_EQ(bench.run()["y"].value, 5);
  EXPECT_EQ(bench.run()["y"].value, 5);
  EXPECT_EQ(instrument.connections(), 1);
}

TEST(Rig, TurnsColumnsOfReadingsIntoColumnsOfResults) {
  const Folder folder(two_term_meter(R"(value="1")"));
  const ResultColumns y =
      Rig(folder.path())
          .batch({.columns = {{"v [mV]", {4000, no_value, infinite_dof, 9.9e37, 9.91e37, -4000}},
                              {"other", std::vector(6, 0.0)}}})["y"];
  EXPECT_EQ(y.status, (std::vector{Status::good, Status::missing, Status::overload,
                                   Status::overload, Status::missing, Status::good}));
  EXPECT_TRUE(near(y.value[0], 16));
  EXPECT_TRUE(near(y.u[5], 0.04));
  EXPECT_TRUE(std::isnan(y.value[3]) && std::isnan(y.u[3]));
}

TEST(Rig, ChecksCalibrationsAgainstTheRowsTimes) {
  using namespace std::chrono;
  const Folder folder(volts(sim(
      channel(R"(value="1")",
              R"(<Calibration due="2020-06-30"/><Accuracy><Offset standard="1"/></Accuracy>)"))));
  const ResultColumns y =
      Rig(folder.path())
          .batch({.columns = {{"v", {1, 1}}},
                  .times = {sys_days(2020y / 6 / 30), sys_days(2020y / 7 / 1)}})["y"];
  EXPECT_EQ(y.warnings, (std::vector<Strings>{{}, {"calibration_expired"}}));
}

TEST(Rig, GivesDiagnosticsAsData) {
  Files files = two_term_meter(R"(value="1")");
  files["twin.xml"] = "\n" + files["dmm.xml"];
  const Folder folder(files);
  const auto found = diagnostics_of([&] { Rig(folder.path()).run(); });
  ASSERT_EQ(found.size(), 1U);
  EXPECT_EQ(found[0].code, "duplicate-role");
  EXPECT_EQ(found[0].place.file, folder / "twin.xml");
  EXPECT_EQ(found[0].place.line, 2);
  EXPECT_EQ(found[0].related.at(0).file, folder / "dmm.xml");
  EXPECT_EQ(diagnostics_of([&] { Rig(folder / "absent").run(); }).at(0).code, "unreadable");
}

TEST(Rig, RefusesBadCallsWithoutNamingAFlagAndGoesOn) {
  const Folder folder(volts(R"(<TEDS><Channel name="v" role="v" unit="V"/></TEDS>)", "V^2"));
  Rig bare(folder.path());
  const std::vector<std::pair<std::function<void()>, std::string>> calls{
      {[&] { bare.run(); }, "set a reading for v"},
      {[&] {
         bare.run({.set = {{"w", 1}}});
       },
       "no channel offers"},
      {[&] {
         bare.run({.set = {{"v", 9.9e37}}});
       },
       "no reading"},
      {[&] {
         bare.run({.set = {{"v", 1}}, .monte_carlo = 3});
       },
       "too few"},
      {[&] { bare.batch({}); }, "no columns"},
      {[&] {
         bare.batch({.columns = {{"w", {1}}}});
       },
       "name a column v"},
      {[&] {
         bare.batch({.columns = {{"v [A]", {1}}}});
       },
       "[UNIT]"},
      {[&] {
         bare.batch({.columns = {{"v", {1}}, {"w", {1, 2}}}});
       },
       "one length"}};
  for (const auto& [call, words] : calls) {
    const auto found = diagnostics_of(call);
    ASSERT_EQ(found.size(), 1U) << words;
    EXPECT_TRUE(has(found[0].message, {words}));
    EXPECT_TRUE(lacks(found[0].message, "--"));
  }
  EXPECT_EQ(bare.run({.set = {{"v", 3}}})["y"].value, 9);
}

TEST(Rig, APluginThatCrashesWhileItIsLoadedLeavesTheProgramAlive) {
  const Folder folder(
      volts(R"(<TEDS><Plugin name="aborts"/><Channel name="v" role="v" unit="V"/></TEDS>)"));
  const auto found = diagnostics_of([&] { Rig(folder.path(), {fixture_plugins()}).run(); });
  EXPECT_EQ(found.at(0).code, "bad-plugin");
  EXPECT_TRUE(has(found.at(0).message, {"crashed"}));
}

TEST(Rig, ServesThreadsThatShareItOrHaveTheirOwn) {
  const Folder folder(two_term_meter(R"(value="4")"));
  Rig shared(folder.path());
  const auto work = [&](double volts) {
    Rig own(folder.path());
    bool is_right = true;
    for (int i = 0; i < 20; ++i) {
      is_right = is_right && own.run()["y"].value == 16 &&
                 shared.run({.set = {{"v", volts}}})["y"].value == volts * volts &&
                 shared.batch({.columns = {{"v", {volts}}}})["y"].value[0] == volts * volts;
    }
    return is_right;
  };
  std::vector<std::future<bool>> threads(6);
  for (double volts = 1; auto& thread : threads) {
    thread = std::async(std::launch::async, work, volts++);
  }
  for (auto& thread : threads) {
    EXPECT_TRUE(thread.get());
  }
}

}  // namespace
}  // namespace leafwise::test
