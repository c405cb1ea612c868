#include <sys/stat.h>

#include <fstream>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "tests/daemon/daemon.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

namespace fs = std::filesystem;

/// B is the result that must not notice.
Files two_meters(const std::string& more = "") {
  return {{"rig.xml", rig_of({"a", "b"}, more)},
          {"a.xml", meter_for("a", "1")},
          {"b.xml", meter_for("b", "2")}};
}

/// Over the old file, as cp does.
void overwrite(const std::string& file, const std::string& bytes) {
  std::ofstream(file, std::ios::binary) << bytes;
}

TEST(PlugAndPlay, TheFirstSampleOfEveryCaseIsWhatARunGivesAndWhatTheRecordExplains) {
  int compared = 0;
  for (const auto& entry : fs::recursive_directory_iterator(source_dir() / "tests/cases")) {
    const Output run = entry.path().filename() == "rig.xml"
                           ? run_ncap({"run", entry.path(), "--json", "--samples", "1"})
                           : Output();
    if (run.out.empty()) {
      continue;
    }
    SCOPED_TRACE(entry.path());
    const Folder folder;
    fs::copy(entry.path().parent_path(), folder.path(), fs::copy_options::recursive);
    Json served;
    eventually("a start at which every device is in time for the first sample", [&] {
      const Daemon daemon(folder, {"--period", "1h", "--record", folder / "r.db"},
                          Daemon::Await::nothing);
      const bool has_started = daemon.has_started();
      served = daemon.json("/api/v1/results");
      if (has_started && daemon.past(served["results"][0]["name"]).size() == 1) {
        return true;
      }
      for (const char* file : {"r.db", "r.db-wal", "r.db-shm"}) {
        fs::remove(folder / file);
      }
      return false;
    });
    EXPECT_EQ(served["results"], Json::parse(run.out)["results"]);
    Json explained = Json::parse(run_ncap({"history", folder / "r.db", "--explain", "--json"}).out);
    for (Json& result : explained["results"]) {
      for (const char* key : {"expression", "leaves", "correlated_leaves"}) {
        EXPECT_EQ(result.erase(key), 1);
      }
    }
    EXPECT_EQ(explained["results"], served["results"]);
    ++compared;
  }
  EXPECT_GT(compared, 30);
}

TEST(PlugAndPlay, TheBudgetFollowsAnExchangedMeter) {
  const Folder folder(two_meters());
  const Daemon daemon(folder);
  const Json process = daemon.device("b")["plugin"]["process"];
  EXPECT_TRUE(near(components_of(daemon.result("A")), {{"a/v/offset", 0.1}}));

  fs::remove(folder / "a.xml");
  EXPECT_TRUE(
      has(daemon.await("A", "status", "missing")["reason"], {"no channel offers the role \"a\""}));
  folder.write("spare.xml", meter_for("a", "1.5", "0.3"));
  EXPECT_TRUE(near(components_of(daemon.await("A", "value", 1.5)), {{"spare/v/offset", 0.3}}));
  overwrite(folder / "spare.xml", meter_for("a", "1.5", "0.4"));
  daemon.await("A", "u", 0.4);
  folder.write("rig.xml", rig_of({"a", "b"}, R"(<Measurand name="S" expression="a + b"/>)"));
  EXPECT_TRUE(near(daemon.await("S", "value", 3.5)["u"], std::sqrt(0.17)));

  EXPECT_EQ(daemon.all("B", "status"), only_good);
  EXPECT_EQ(daemon.device("b")["plugin"]["process"], process);
}

TEST(PlugAndPlay, AChangeDoesNotWaitForTheNextPeriod) {
  const Folder folder(two_meters());
  const Daemon daemon(folder, {"--period", "1h"});
  folder.write("a.xml", meter_for("a", "7"));
  daemon.await("A", "value", 7);
  // Its first reading comes after the new configuration.
  folder.write("mood", "slow read");
  folder.write("a.xml", moody_for("a"));
  daemon.await("A", "value", 1);
}

TEST(PlugAndPlay, ABrokenFileLeavesTheLastGoodStateAndHoldsUpNoOther) {
  const Folder folder(two_meters());
  const Daemon daemon(folder);
  const std::string next = meter_for("a", "5");
  const std::vector<std::array<std::string, 3>> faults{
      {"a.xml", next.substr(0, 60), "a.xml:1: error"},
      {"a.xml", text::replace_all(next, "Offset", "Ofset"), "Ofset"},
      {"a.xml", text::replace_all(next, "values", "valeus"), "valeus"},
      {"a.xml", text::replace_all(next, "sim", "smi"), "no plugin"},
      {"a.xml", text::replace_all(next, "\"V\"", "\"A\""), "comes from a/v"},
      {"twin.xml", next, "both offer the role"},
      {"rig.xml", "", "rig.xml:"},
      {"rig.xml", rig_of({"a", "b"}, R"(<Correlation between="a/v/gain" and="b:offset" r="1"/>)"),
       "no leaf is named"}};
  double b = 2;
  for (const auto& [file, content, words] : faults) {
    overwrite(folder / file, content);
    folder.write("b.xml", meter_for("b", std::to_string(++b)));
    daemon.await_diagnostic(words);
    daemon.await("B", "value", b);
    EXPECT_EQ(daemon.json("/healthz")["status"], "degraded");
    fs::remove(folder / "twin.xml");
    folder.write("a.xml", meter_for("a", "1"));
    folder.write("rig.xml", rig_of({"a", "b"}));
    eventually("no diagnostics",
               [&] { return daemon.json("/api/v1/diagnostics")["diagnostics"].empty(); });
  }
  EXPECT_EQ(daemon.all("A", "text"), std::set<Json>{"1.00(10) V"});
}

TEST(PlugAndPlay, ANewMeterThatWasRefusedServesOnceTheOldOneIsGone) {
  const Folder folder(two_meters());
  const Daemon daemon(folder);
  folder.write("new.xml", meter_for("a", "5"));
  eventually("it is refused", [&] { return daemon.device("new")["health"] == "refused"; });
  fs::remove(folder / "a.xml");
  daemon.await("A", "value", 5);
  EXPECT_EQ(daemon.all("A", "status"), only_good);
}

TEST(PlugAndPlay, AMeterThatACorrelationNamesMayLeaveButNotBeReplacedInSilence) {
  const Folder folder(two_meters(R"(<Correlation between="a/v/offset" and="b/v/offset" r="1"/>)"));
  const Daemon daemon(folder);
  fs::remove(folder / "a.xml");
  daemon.await("A", "status", "missing");
  folder.write("new.xml", meter_for("a", "5"));
  daemon.await_diagnostic("no leaf is named");
  EXPECT_EQ(daemon.result("A")["status"], "missing");
}

TEST(PlugAndPlay, FollowsAnImportedFile) {
  const Folder folder(two_meters());
  const auto sheet = [](const char* size) {
    return fmt::format(
        R"(<TEDS><Channel name="v" role="a" unit="V"><Accuracy><Offset standard="{}"/></Accuracy></Channel></TEDS>)",
        size);
  };
  folder.write("sheets/a.xml", sheet("0.2"));
  folder.write(
      "a.xml",
      sim(R"(<Channel name="v" role="a" unit="V"><Source value="1"/><Import file="sheets/a.xml"/></Channel>)"));
  const Daemon daemon(folder);
  daemon.await("A", "u", 0.2);
  folder.write("sheets/a.xml", sheet("0.5"));
  daemon.await("A", "u", 0.5);
}

TEST(PlugAndPlay, AnOverwrittenLibraryRunsItsNewCodeAndABrokenOneTheOld) {
  const Folder folder(two_meters());
  const std::string second = text::read_bytes(fixture_plugins() / "moody2.so");
  folder.write("plugins/own.so", text::read_bytes(fixture_plugins() / "moody.so"));
  folder.write("a.xml", text::replace_all(moody_for("a"), "moody", "own"));
  const Daemon daemon(folder);
  daemon.await("A", "value", 1);

  overwrite(folder / "plugins/own.so", second.substr(0, second.size() / 2));
  daemon.await_diagnostic("truncated");
  overwrite(folder / "plugins/own.so", text::read_bytes(fixture_plugins() / "aborts.so"));
  daemon.await_diagnostic("crashed (Aborted) while it was loaded");
  EXPECT_EQ(daemon.all("A", "value"), std::set<Json>{1.0});
  // Even a process that is started again runs the last good code.
  folder.write("mood", "abort read");
  daemon.await("A", "status", "missing");
  folder.write("mood", "");
  daemon.await("A", "value", 1);

  overwrite(folder / "plugins/own.so", second);
  daemon.await("A", "value", 2);
  fs::remove(folder / "plugins/own.so");
  daemon.await("A", "status", "missing");
  EXPECT_EQ(daemon.all("B", "status"), only_good);
}

TEST(PlugAndPlay, TakesTheTedsAndLeavesThatADeviceTells) {
  const Server module({binary_dir() / "bin/leafwise-tim", "0"});
  const Folder folder(Files{
      {"rig.xml",
       rig_of(
           {"a"},
           R"(<Input name="t" role="t" unit="degC"/><Measurand name="T" unit="degC" expression="t"/>)")},
      {"a.xml",
       R"(<TEDS><Plugin name="scripted"/><Channel name="v" role="a" unit="V" range="10">)"
       R"(<Source script="1 1 1 grow )" +
           text::join(Strings(5000, "2"), " ") +
           R"("/><Accuracy><Range upTo="10"><Offset standard="1"/></Range></Accuracy></Channel></TEDS>)"},
      {"tim.xml",
       fmt::format(
           R"(<TEDS><Plugin name="tim" address="{}"/><Channel name="temperature" role="t"/></TEDS>)",
           text::words(module.first_line()).back())}});
  const Daemon daemon(folder);
  EXPECT_TRUE(near(components_of(daemon.await("T", "status", "good")),
                   {{"tim/temperature/oerror", 0.125}}));
  // Its leaf is 0.1 more than the range, and no reading that came with it may go without it.
  EXPECT_TRUE(near(components_of(daemon.await("A", "value", 2)),
                   {{"a/v@10/offset", 1}, {"a/v/own", 10.1}}));
  EXPECT_EQ(daemon.all("A", "text"), (std::set<Json>{"1.0(10) V", "2(10) V"}));
}

std::string counting(int from) {
  Strings values;
  for (int i = 0; i < 5000; ++i) {
    values.push_back(std::to_string(from + i));
  }
  return text::join(values, " ");
}

const char* const over_time =
    R"x(<Measurand name="tare" expression="first(a)"/><Measurand name="m" expression="mean(a, 20)"/>)x";

TEST(OverAChange, TaresAndMeansSurviveWhereTheirInputsAreTheSame) {
  const Folder folder(two_meters(over_time));
  folder.write("a.xml", meter_for("a", counting(100)));
  const Daemon daemon(folder);
  daemon.await("m", "status", "good");
  daemon.change([&] { folder.write("b.xml", meter_for("b", "3")); });
  daemon.change([&] { folder.write("spare.xml", meter_for("a", "0", "1", R"(priority="-1")")); });
  daemon.change([&] {
    folder.write("a.xml", meter_for("a", counting(100), "0.1", R"(description="x" priority="5")"));
  });
  daemon.change([&] {
    folder.write("rig.xml", rig_of({"b", "a"},
                                   std::string(over_time) +
                                       R"x(<Correlation between="a:offset" and="b:offset" r="1"/>)x"
                                       R"x(<Measurand name="S" expression="first(a) + b"/>)x"));
  });
  EXPECT_TRUE(near(daemon.result("S")["u"], 0.2));
  daemon.change([&] {
    folder.write("rig.xml",
                 rig_of({"b", "a"}, std::string(over_time) +
                                        R"x(<Measurand name="S" expression="first(a) + b"/>)x"));
  });
  EXPECT_TRUE(near(daemon.result("S")["u"], 0.1 * root2));

  EXPECT_EQ(daemon.all("tare", "value"), std::set<Json>{100.0});
  // Twenty counts in a row, none of them twice, have a mean that ends in .5.
  const Json means = daemon.past("m");
  auto mean = std::ranges::find_if(means, [](const Json& one) { return one["status"] == "good"; });
  for (; mean != means.end(); ++mean) {
    ASSERT_EQ((*mean)["status"], "good");
    EXPECT_GE((*mean)["value"], 109.5);
  }
}

TEST(OverAChange, AChangedInputTakesItsTareAgainAndSaysSo) {
  const Folder folder(two_meters(over_time));
  const Daemon daemon(folder);
  daemon.await("m", "value", 1);
  EXPECT_TRUE(daemon.result("tare")["warnings"].empty());
  folder.write("a.xml", meter_for("a", "3"));
  EXPECT_EQ(daemon.await("tare", "value", 3)["warnings"][0]["code"], "tare_retaken");
  daemon.await("m", "value", 3);
  // The same number in another unit would be a thousand times wrong.
  daemon.change([&] {
    folder.write("rig.xml", text::replace_all(rig_of({"a", "b"}, over_time), R"(role="a" unit="V")",
                                              R"(role="a" unit="mV")"));
  });
  daemon.await("m", "value", 3);
  EXPECT_EQ(daemon.all("m", "value"), (std::set<Json>{nullptr, 1.0, 3.0}));
  std::set<Json> tares = daemon.all("tare", "value");
  tares.erase(nullptr);
  EXPECT_EQ(tares, (std::set<Json>{1.0, 3.0}));
}

TEST(OverAChange, ARestartTakesItsTaresAgainAndSaysSo) {
  const Folder folder(two_meters(over_time));
  const Words record{"--record", folder / "r.db"};
  EXPECT_TRUE(Daemon(folder, record).await("tare", "value", 1)["warnings"].empty());
  EXPECT_EQ(Daemon(folder, record).await("tare", "value", 1)["warnings"][0]["code"],
            "tare_retaken");
}

TEST(OverAChange, ATareWaitsForADeviceThatIsAway) {
  const Folder folder(two_meters(over_time));
  const Daemon daemon(folder);
  fs::rename(folder / "a.xml", folder / "a.off");
  daemon.await("tare", "status", "missing");
  fs::rename(folder / "a.off", folder / "a.xml");
  EXPECT_TRUE(daemon.await("tare", "value", 1)["warnings"].empty());
}

TEST(OverAChange, ATareSurvivesANewNameAndTheAbsenceOfTheChannelThatTookIt) {
  const Folder folder(
      two_meters(R"x(<Input name="c" role="c" unit="V"/><Measurand name="C" expression="c"/>)x" +
                 std::string(over_time)));
  folder.write("a.xml", meter_for("a", counting(100)));
  folder.write(
      "c.xml",
      R"x(<TEDS><Channel name="v" role="c" unit="V"><Input name="x" role="a" unit="V"/><Conversion expression="first(x)"/></Channel></TEDS>)x");
  const Daemon daemon(folder);
  daemon.change([&] { fs::rename(folder / "c.xml", folder / "c.off"); });
  daemon.change([&] { fs::rename(folder / "c.off", folder / "c.xml"); });
  EXPECT_EQ(daemon.await("C", "status", "good")["value"], 100);
  daemon.change([&] {
    folder.write(
        "rig.xml",
        rig(R"x(<Input name="z" role="a" unit="V"/><Measurand name="tare" expression="first(z)"/>)x"));
  });
  EXPECT_EQ(daemon.all("tare", "value"), std::set<Json>{100.0});
}

TEST(OverAChange, NoReadingFromBeforeItIsConvertedAsAfterIt) {
  const Folder folder(two_meters());
  // The probe is exchanged after the first reading.
  const auto probe = [](int ratio) {
    return sim(fmt::format(
        R"(<Channel name="v" role="a" unit="V"><Source values="5 0.5"/><Conversion expression="{} * raw"/></Channel>)",
        ratio));
  };
  folder.write("a.xml", probe(1));
  const Daemon daemon(folder, {"--period", "1h"});
  daemon.change([&] { folder.write("a.xml", probe(10)); });
  EXPECT_EQ(daemon.await("A", "status", "good")["value"], 5);
  EXPECT_FALSE(daemon.all("A", "value").contains(50.0));
}

TEST(OverAChange, AMeanThatGetsNoSampleGoesStaleAndStartsAgain) {
  const Folder folder(two_meters(
      R"x(<Measurand name="s" expression="a + b"/><Measurand name="m" expression="mean(s, 3)"/>)x"));
  folder.write("ncap.ini", "[sampling]\nstale = 1 s\n");
  // For 3 s the two take turns.
  for (const auto& [role, turns] : Files{{"a", "7 held"}, {"b", "held 7"}}) {
    folder.write(
        role + ".xml",
        fmt::format(
            R"(<TEDS><Plugin name="scripted"/><Channel name="v" role="{}" unit="V"><Source script="1 1 1 1 {} {}"/></Channel></TEDS>)",
            role, text::join(Strings(75, turns), " "), text::join(Strings(5000, "4"), " ")));
  }
  const Daemon daemon(folder);
  daemon.await("m", "value", 8);
  EXPECT_TRUE(daemon.all("m", "status").contains("stale"));
  EXPECT_FALSE(daemon.all("m", "value").contains(4.0)) << "2, 2 and 8 were averaged across the gap";
}

TEST(PlugAndPlay, AMeterMayLeaveThoughItsSpareLacksACorrelatedTerm) {
  const Folder folder(two_meters(R"(<Correlation between="a:offset" and="b:offset" r="1"/>)"));
  folder.write("spare.xml", text::replace_all(meter_for("a", "5", "0.3", R"(priority="-1")"),
                                              "Offset", "Noise"));
  const Daemon daemon(folder);
  fs::remove(folder / "a.xml");
  daemon.await("A", "value", 5);
  daemon.await_diagnostic("does not apply");
}

TEST(PlugAndPlay, ASlipInTheRigsLabelsIsNotBlamedOnTheMeter) {
  const Folder folder(two_meters(R"(<Correlation between="a/v/ofset" and="b:offset" r="1"/>)"));
  const Output output = run_ncap({"serve", folder.path(), "--listen", "127.0.0.1:0"});
  EXPECT_EQ(output.status, 1);
  EXPECT_TRUE(has(output.err, {"rig.xml:1: error", "a/v/offset"}));
}

TEST(PlugAndPlay, NeitherABackupNorAPipeKeepsAFileFromBeingFollowed) {
  const Folder folder(two_meters());
  const Daemon daemon(folder);
  ASSERT_EQ(mkfifo((folder / "pipe.xml").c_str(), 0600), 0);
  folder.write("a (copy).xml", meter_for("a", "1"));
  daemon.await_diagnostic("both offer the role");
  folder.write("a.xml", meter_for("a", "1", "10"));
  daemon.await("A", "u", 10);
}

TEST(OverAChange, ATareWaitsForTheBetterDeviceThatIsStarting) {
  const Folder folder(
      {{"rig.xml", rig_of({"a"}, R"x(<Measurand name="tare" expression="first(a)"/>)x")},
       {"spare.xml", meter_for("a", "77", "0.1", R"(priority="-1")")},
       {"ncap.ini", "[sampling]\nstale = 1 min"},
       {"a.xml", moody_for("a")}});
  const Daemon daemon(folder);
  const Json value = daemon.await("tare", "status", "good")["value"];
  folder.write("mood", "slow read");
  daemon.change([&] {
    folder.write("a.xml",
                 text::replace_all(moody_for("a"), "<TEDS>", R"(<TEDS><Meta serial="2"/>)"));
  });
  EXPECT_EQ(daemon.await("tare", "status", "good")["value"], value);
  EXPECT_NE(value, 77);
}

TEST(OverAChange, ANewTareIsNotTakenFromAnOldReading) {
  const Folder folder({{"rig.xml", rig_of({"a"})}, {"a.xml", meter_for("a", "1 2")}});
  const Daemon daemon(folder, {"--period", "1h"});
  daemon.change([&] {
    folder.write("rig.xml", rig_of({"a"}, R"x(<Measurand name="tare" expression="first(a)"/>)x"));
  });
  EXPECT_EQ(daemon.result("tare")["reason"], "first(a) waits for new readings");
}

TEST(OverAChange, CorrelatedTaresFromTwoSamplesSayWhatTheyMayAddUpTo) {
  const auto meter = [](const char* role, const char* size) {
    return text::replace_all(meter_for(role, "1", size), "Offset", "Total");
  };
  const Folder folder(
      {{"rig.xml",
        rig_of({"a", "b"}, R"x(<Correlation between="a:total" and="b:total" r="1"/>)x"
                           R"x(<Measurand name="S" expression="first(a) + first(b)"/>)x")},
       {"a.xml", meter("a", "0.3")},
       {"b.xml", meter("b", "0.2")}});
  const Daemon daemon(folder);
  EXPECT_TRUE(near(daemon.await("S", "status", "good")["u"], 0.5));
  daemon.change([&] { folder.write("b.xml", meter("b", "0.4")); });
  EXPECT_TRUE(has(daemon.await("S", "status", "good")["warnings"].dump(),
                  {"correlation_unknown", "u is 0.7 V"}));
}

}  // namespace
}  // namespace leafwise::test
