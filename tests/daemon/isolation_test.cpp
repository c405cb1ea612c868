#include <sys/prctl.h>
#include <sys/wait.h>

#include <random>
#include <thread>

#include <csignal>
#include "common/text/words.hpp"

#include "tests/daemon/daemon.hpp"
#include "tests/support/fake_meter.hpp"

namespace leafwise::test {
namespace {

using namespace std::chrono_literals;

/// B is the result that must not notice.
Files beside_a_sound_meter(const std::string& device) {
  return {{"rig.xml", rig_of({"a", "b"})},
          {"a.xml", device},
          {"b.xml", meter_for("b", "2")},
          {"ncap.ini", "[sampling]\nstale = 2 s\ntimeout = 3 s\n"}};
}

std::size_t count_of(const std::string& log, const std::string& words) {
  return (log.size() - text::replace_all(log, words, "").size()) / words.size();
}

TEST(Isolation, ALibraryThatFailsToLoadCostsOnlyItsChannels) {
  const Folder folder(beside_a_sound_meter(
      R"(<TEDS><Plugin name="hangs"/><Channel name="v" role="a" unit="V"/></TEDS>)"));
  for (const char* name : {"aborts", "throws_at_load", "future"}) {
    folder.write(
        fmt::format("{}.xml", name),
        fmt::format(R"(<TEDS><Plugin name="{}"/><Channel name="v" role="z"/></TEDS>)", name));
  }
  const Daemon daemon(folder, {}, Daemon::Await::nothing);
  EXPECT_EQ(daemon.result("A")["status"], "missing");
  EXPECT_EQ(daemon.device("a")["health"], "starting");
  folder.write("b.xml", meter_for("b", "3"));
  daemon.await("B", "value", 3);
  for (const char* words :
       {"aborts.so: it crashed", "no licence", "plugin ABI 2", "hung for 10 s"}) {
    daemon.await_diagnostic(words);
  }
  // Five libraries may load for longer than the first sample waits.
  bool has_started = false;
  for (const Json& sample : daemon.past("B")) {
    has_started = has_started || sample["status"] == "good";
    EXPECT_TRUE(!has_started || sample["status"] == "good") << sample;
  }
  EXPECT_TRUE(has_started);
}

TEST(Isolation, ADeviceThatCrashesWhileItIsSetUpIsTriedAgain) {
  const Folder folder(beside_a_sound_meter(moody_for("a")));
  folder.write("mood", "abort create");
  const Daemon daemon(folder);
  daemon.await_diagnostic("crashed (Aborted)");
  folder.write("mood", "");
  daemon.await("A", "value", 1);
  EXPECT_EQ(daemon.all("B", "status"), only_good);
  EXPECT_EQ(count_of(daemon.log(), "crashed"), 1);
}

TEST(Isolation, TheRolePassesOnWhileADeviceFailsCrashesOrHangs) {
  const Folder folder(beside_a_sound_meter(moody_for("a", "", R"(priority="1")")));
  folder.write("spare.xml", meter_for("a", "1.5", "0.3"));
  const Daemon daemon(folder);
  for (const auto& [mood, words] :
       std::vector<std::pair<std::string, std::string>>{{"fail read", "the cable is loose"},
                                                        {"fail uncertainty", "the cable is loose"},
                                                        {"abort read", "crashed (Aborted)"},
                                                        {"late", "too old"},
                                                        {"hang read", "hung for 3 s"}}) {
    SCOPED_TRACE(mood);
    EXPECT_TRUE(near(components_of(daemon.await("A", "value", 1)), {{"a/v/own", 0.1}}));
    folder.write("mood", mood);
    EXPECT_TRUE(near(components_of(daemon.await("A", "value", 1.5)), {{"spare/v/offset", 0.3}}));
    eventually(words, [&, &cause = words] {
      return has(daemon.device("a").value("reason", ""), {cause});
    });
    EXPECT_EQ(daemon.device("a")["health"], "failed");
    folder.write("mood", "");
  }
  daemon.await("A", "value", 1);
  EXPECT_EQ(daemon.all("A", "status"), only_good);
  EXPECT_EQ(daemon.all("B", "status"), only_good);
  eventually("each recovery is told once",
             [&] { return count_of(daemon.log(), "\"a\" is good again") == 5; });
  EXPECT_EQ(count_of(daemon.log(), "crashed"), 1);
}

TEST(Isolation, APluginThatKeepsCrashingIsStartedEverMoreSeldom) {
  const Folder folder(beside_a_sound_meter(moody_for("a")));
  folder.write("mood", "abort read");
  const auto begun = std::chrono::steady_clock::now();
  const Daemon daemon(folder);
  eventually("five restarts", [&] { return daemon.device("a")["plugin"]["restarts"] >= 5; });
  EXPECT_GE(std::chrono::steady_clock::now() - begun, 250ms + 500ms + 1s);
}

TEST(Isolation, AHungDeviceKeepsItsLastReadingWithItsTimeUntilThatIsStale) {
  const Folder folder(beside_a_sound_meter(moody_for("a")));
  folder.write("ncap.ini", "[sampling]\nstale = 2 s\ntimeout = 5 min\n");
  const Daemon daemon(folder);
  folder.write("mood", "hang read");
  const Json result = daemon.await("A", "status", "stale");
  EXPECT_EQ(result["value"], 1);
  const auto time_of = [&](const char* name) {
    return daemon.device(name)["channels"][0]["reading"]["time"];
  };
  const Json taken = time_of("a");
  daemon.await_samples(3);
  EXPECT_EQ(time_of("a"), taken);
  EXPECT_GT(time_of("b"), taken);
  // Nor does it hold up its own replacement.
  folder.write("a.xml", meter_for("a", "4"));
  daemon.await("A", "value", 4);
  EXPECT_EQ(daemon.all("B", "status"), only_good);
}

TEST(Isolation, ASlowDeviceIsHeldAndCountsOnceInAMean) {
  const Folder folder(beside_a_sound_meter(moody_for("a")));
  folder.write("rig.xml", rig_of({"a", "b"}, R"x(<Measurand name="m" expression="mean(a, 3)"/>)x"));
  folder.write("mood", "slow read");
  const Daemon daemon(folder, {"--record", folder / "r.db"});
  const Json full = daemon.await("m", "status", "good");
  const std::size_t samples = daemon.past("B").size();
  std::set<Json> taken;
  const Json listed = Json::parse(
      run_ncap({"history", folder / "r.db", "a/v", "--readings", "--json", "--to", full["time"]})
          .out);
  for (const Json& reading : listed["readings"]) {
    EXPECT_EQ(taken.insert(reading["taken"]).second, reading["held"] == false);
  }
  EXPECT_GE(taken.size(), 3);
  EXPECT_GT(samples, 2 * taken.size());
}

TEST(Isolation, AModuleThatCrashesOrHangsSpoilsOnlyItsResults) {
  const Folder folder(
      beside_a_sound_meter(moody_for("a", R"(<Input name="x" role="b" unit="V"/>)")));
  const Daemon daemon(folder);
  for (const char* mood :
       {"abort evaluate", "hang evaluate", "hang uncertainty", "slow evaluate"}) {
    SCOPED_TRACE(mood);
    EXPECT_TRUE(near(components_of(daemon.await("A", "value", 4)),
                     {{"b/v/offset", 0.2}, {"a/v/own", 0.1}}));
    folder.write("mood", mood);
    EXPECT_TRUE(has(daemon.await("A", "status", "invalid")["reason"], {"moody.so"}));
    daemon.await_samples(5);
    EXPECT_EQ(daemon.device("a")["health"], "failed");
    folder.write("mood", "");
  }
  EXPECT_EQ(daemon.all("B", "status"), only_good);
}

TEST(Isolation, DevicesWithOneAddressTakeTurnsOnOneConnection) {
  const FakeDevice instrument(Wire::tcp, meter({{"A?", {{"1\n"}}}, {"B?", {{"2\n"}}}}));
  const auto file = [&](const char* role, const char* query) {
    return fmt::format(
        R"(<TEDS><Plugin name="scpi" address="{}"/><Channel name="v" role="{}" unit="V"><Source query="{}"/></Channel></TEDS>)",
        instrument.address(), role, query);
  };
  const Folder folder(Files{
      {"rig.xml", rig_of({"a", "b"})}, {"a.xml", file("a", "A?")}, {"b.xml", file("b", "B?")}});
  const Daemon daemon(folder);
  daemon.await("A", "value", 1);
  daemon.await("B", "value", 2);
  EXPECT_EQ(instrument.connections(), 1);
  daemon.change([&] { std::filesystem::remove(folder / "a.xml"); });
  daemon.await_samples(5);
  EXPECT_EQ(daemon.all("B", "status"), only_good);
}

/// Orphans come to this process, which is how it can tell that none is left.
bool has_no_child_left() {
  pid_t ended = 0;
  while ((ended = waitpid(-1, nullptr, WNOHANG)) > 0) {
  }
  return ended < 0;
}

TEST(Isolation, KilledAtAnyMomentItLeavesNoChildAndAWholeRecord) {
  ASSERT_EQ(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
  const Folder folder(beside_a_sound_meter(moody_for("a")));
  const Words flags{"--record", folder / "r.db"};
  std::mt19937 random(1451);  // NOLINT(cert-*): the same moments in every run.
  std::map<Json, Json> owed;
  for (int round = 0; round < 20; ++round) {
    folder.write("mood", "fork");
    folder.write("b.xml", meter_for("b", "1 2 3 4 5 6 7"));
    Daemon daemon(folder, flags);
    const auto end = std::chrono::steady_clock::now() + std::chrono::milliseconds(random() % 2000);
    folder.write("mood", round % 2 == 0 ? "hang read" : "");
    while (std::chrono::steady_clock::now() < end) {
      const Json served = daemon.result("B");
      if (std::chrono::steady_clock::now() < end - 1s) {
        owed[served["time"]] = served["value"];
      }
      if (random() % 40 == 0) {
        folder.write("b.xml", meter_for("b", std::to_string(random() % 100)));
      }
      std::this_thread::sleep_for(5ms);
    }
    daemon.stop(SIGKILL);
    eventually("no child is left", has_no_child_left);

    const Output listed = run_ncap({"history", folder / "r.db", "B", "--json"});
    std::map<Json, Json> recorded;
    for (const Json all = Json::parse(owed.empty() ? R"({"results": []})" : listed.out);
         const Json& result : all["results"]) {
      recorded[result["time"]] = result["value"];
    }
    ASSERT_TRUE(std::ranges::includes(recorded, owed)) << "in round " << round << listed.err;
  }
  EXPECT_GT(owed.size(), 20);
  EXPECT_EQ(
      execute({"sqlite3", folder / "r.db", "PRAGMA integrity_check; PRAGMA foreign_key_check"}).out,
      "ok\n");
  prctl(PR_SET_CHILD_SUBREAPER, 0);
}

}  // namespace
}  // namespace leafwise::test
