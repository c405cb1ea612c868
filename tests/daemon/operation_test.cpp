// The record, the settings, and starting and stopping.

#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <csignal>
#include <fstream>

#include "common/text/file.hpp"
#include "common/text/words.hpp"
#include "tests/daemon/daemon.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

namespace fs = std::filesystem;

Output history(const Folder& folder, Words words) {
  words.insert(words.begin(), {"history", folder / "r.db"});
  return run_ncap(words);
}

std::string sql(const std::string& file, const std::string& statement) {
  return execute({"sqlite3", "-cmd", ".timeout 20000", file, statement}).out;
}

TEST(Record, ExplainsAResultAfterItsMeterAndPluginAreGone) {
  const Folder folder(one_meter());
  folder.write("plugins/own.so", text::read_bytes(fixture_plugins() / "moody.so"));
  folder.write(
      "a.xml",
      R"(<TEDS><Meta serial="S-17"/><Plugin name="own" mood="mood"/><Channel name="v" role="a" unit="V">)"
      R"(<Accuracy><Offset limit="0.3"/></Accuracy></Channel></TEDS>)");
  Json then;
  {
    const Daemon daemon(folder, {"--record", folder / "r.db"});
    daemon.await_samples(3);
    then = daemon.result("A");
    folder.write("a.xml", meter_for("a", "5"));
    daemon.await("A", "value", 5);
  }
  fs::remove_all(folder / "plugins");
  fs::remove(folder / "a.xml");
  fs::remove(folder / "rig.xml");
  EXPECT_FALSE(fs::exists(folder / "r.db-wal"));

  const Json past =
      Json::parse(history(folder, {"A", "--explain", "--at", then["time"], "--json"}).out);
  EXPECT_EQ(past["time"], then["time"]);
  EXPECT_TRUE(
      near(components_of(past["results"][0]), {{"a/v/offset", 0.3 / root3}, {"a/v/own", 0.1}}));
  EXPECT_EQ(past["readings"][0]["components"],
            Json::parse(R"([{"label": "own", "component": 0.1}])"));
  const Json& device = past["configuration"]["devices"][0];
  EXPECT_EQ(device["plugin"]["version"], "1");
  EXPECT_TRUE(has(device["xml"], {"S-17", R"(limit="0.3")"}));
  EXPECT_TRUE(has(history(folder, {"--at", then["time"]}).out,
                  {"A = 1.00(20) V", "a/v/offset", "75.0 %", "S-17", "own 1"}));
  EXPECT_TRUE(has(history(folder, {"--explain"}).out, {"A = 5.00(10) V"}));
  EXPECT_EQ(
      Json::parse(history(folder, {"--configurations", "--json"}).out)["configurations"].size(), 2);

  const Words only{"--from", then["time"], "--to", then["time"]};
  EXPECT_EQ(
      Json::parse(history(folder, {only[0], only[1], only[2], only[3], "--json"}).out)["results"]
          .size(),
      1);
  EXPECT_TRUE(has(history(folder, only).out, {then["time"], "1.00(20) V", "good"}));
  EXPECT_EQ(
      sql(folder / "r.db", "SELECT time, name, status, value, unit FROM results WHERE time = '" +
                               then["time"].get<std::string>() + "'"),
      then["time"].get<std::string>() + "|A|good|1.0|V\n");
  EXPECT_TRUE(has(history(folder, {"a"}).err, {"r.db: error:", "\"A\""}));
  EXPECT_EQ(history(folder, {"--explain", "--at", "2001-01-01"}).status, 1);
  EXPECT_EQ(history(folder, {"--from", "01/02/2026"}).status, 2);
  EXPECT_EQ(history(folder, {"--last", "5"}).status, 2);
}

TEST(Record, KeepsTheBudgetsOfMeansAndOfChangingRanges) {
  const Folder folder(Files{
      {"rig.xml",
       rig_of({"a", "b"}, R"x(<Measurand name="D" expression="mean(a, 4) - mean(b, 4)"/>)x")},
      {"a.xml",
       sim(R"(<Channel name="v" role="a" unit="V"><Source values="0.5 5 7" noise="0.01"/><Accuracy>)"
           R"(<Range upTo="1"><Total limit="1%"/></Range><Range upTo="10"><Total limit="2%"/></Range></Accuracy></Channel>)")},
      {"b.xml", meter_for("b", "1 3 2 7 4")}});
  const Daemon daemon(folder);
  daemon.await("D", "status", "good");
  for (int i = 0; i < 6; ++i) {
    const Json served = daemon.json("/api/v1/results");
    std::ignore = daemon.past("D");
    Json explained = daemon.json("/api/v1/history?at=" + served["time"].get<std::string>());
    EXPECT_EQ(explained["results"][2]["correlated_leaves"].size(), 1);
    for (std::size_t k = 0; k < 3; ++k) {
      EXPECT_EQ(explained["results"][k]["budget"], served["results"][k]["budget"]);
    }
  }
}

TEST(Record, NamesStayTextInSqlAndCsv) {
  const std::string name = "=1+1\",'); DROP TABLE result;--";
  const Folder folder(one_meter());
  folder.write("a.xml", text::replace_all(meter_for("a", "-1"), "<Plugin",
                                          "<Meta name=\"" + text::escape(name) + "\"/><Plugin"));
  std::ignore = Daemon(folder, {"--record", folder / "r.db", "--period", "1h"}).result("A");
  EXPECT_TRUE(has(history(folder, {"--csv"}).out,
                  {"time,name,status,value,unit,u,", ",A,good,-1,V,0.1,inf,",
                   R"(,"'=1+1"",'); DROP TABLE result;--/v",)"}));
  EXPECT_EQ(Json::parse(
                history(folder, {"--readings", "--json", name + "/v"}).out)["readings"][0]["value"],
            -1);
}

TEST(Record, RetentionRemovesOldSamplesAndWhatOnlyTheyNeeded) {
  const Folder folder(one_meter());
  folder.write("ncap.ini", "[record]\nfile = r.db\nretention = 1 s\n[sampling]\nperiod = 1 ms\n");
  const Daemon daemon(folder);
  daemon.change([&] { folder.write("a.xml", meter_for("a", "2", "0.1", R"(high="1")")); });
  eventually("the first meter is forgotten", [&] {
    return sql(folder / "r.db",
               "SELECT (SELECT min(id) FROM sample) > 2100, count(*) FROM detail") == "1|2\n";
  });
  EXPECT_EQ(sql(folder / "r.db", "SELECT count(*) FROM description; PRAGMA foreign_key_check"),
            "2\n");
  EXPECT_TRUE(has(history(folder, {"--explain"}).out, {"A = 2.00(10) V", "above its high limit"}));
}

TEST(Record, ASampleFromTheFutureDoesNotEndRetention) {
  const Folder folder(one_meter());
  folder.write("ncap.ini", "[record]\nfile = r.db\nretention = 1 s\n");
  std::ignore = Daemon(folder).past("A");
  sql(folder / "r.db", "UPDATE sample SET time = time + 1000000000000000");
  const Daemon daemon(folder);
  eventually("the first sample is gone",
             [&] { return sql(folder / "r.db", "SELECT min(id) > 1 FROM sample") == "1\n"; });
  // A date alone is that whole day.
  const std::string day = std::string(daemon.json("/api/v1/results")["time"]).substr(0, 10);
  EXPECT_FALSE(daemon.json("/api/v1/history?to=" + day)["results"].empty());
}

/// Makes r.db with so many samples, a second apart and up to now. Their ids count from 1.
void make_long_record(const Folder& folder, int samples) {
  std::ignore = Daemon(folder, {"--record", folder / "r.db"}).past("A");
  sql(folder / "r.db", fmt::format(R"(
      CREATE TEMP TABLE model AS SELECT * FROM result ORDER BY sample DESC LIMIT 1;
      DELETE FROM result; DELETE FROM reading; DELETE FROM sample;
      INSERT INTO sample SELECT value, (unixepoch() - {0} + value) * 1000000,
        (SELECT max(id) FROM configuration) FROM generate_series(1, {0});
      INSERT INTO result SELECT id, name, status, value, u, dof, k, probability, expanded, worst_case,
        decision, conformance, capability, outline, figures, remarks FROM sample, model;
      UPDATE detail SET used = {0})",
                                   samples));
}

int first_sample(const std::string& record) {
  return std::stoi(sql(record, "SELECT min(id) FROM sample"));
}

/// A launcher under which the time of day is off by what that file says, such as +365d.
Words with_clock_from(const std::string& file) {
  return {"env",
          "LD_PRELOAD=/usr/$LIB/faketime/libfaketimeMT.so.1",
          "FAKETIME_TIMESTAMP_FILE=" + file,
          "FAKETIME_NO_CACHE=1",
          "FAKETIME_DONT_FAKE_MONOTONIC=1",
          "FAKETIME_FORCE_MONOTONIC_FIX=0"};
}

TEST(Record, StepsOfTheClockAreLoggedAndDeleteNothing) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  GTEST_SKIP() << "libfaketime and the sanitizers replace the same functions";
#endif
  const Folder folder(one_meter());
  make_long_record(folder, 100);
  folder.write("ncap.ini", "[record]\nfile = r.db\nretention = 90 days\n");
  const Folder clock;
  const auto set_clock = [&](const std::string& offset) {
    clock.write("draft", offset);
    fs::rename(clock / "draft", clock / "offset");
  };
  set_clock("+365d");
  const Daemon daemon(folder, {}, Daemon::Await::first_readings, with_clock_from(clock / "offset"));
  daemon.await_log("365.0 days past the record's last sample");
  for (const auto& [offset, news] :
       {std::pair("+730d", "forward by 365.0 days"), {"+0d", "back by 730.0 days"}}) {
    std::ignore = daemon.past("A");
    set_clock(offset);
    daemon.await_log(news);
    daemon.await_samples(2);
  }
  eventually("the history ends in the present", [&] {
    const Json last = daemon.json("/api/v1/history?limit=1")["results"][0]["time"];
    return last <= daemon.result("A")["time"];
  });
  EXPECT_EQ(first_sample(folder / "r.db"), 1);
}

TEST(Record, TheLatestSampleIsTheOneThatWasWrittenLast) {
  const Folder folder(one_meter());
  make_long_record(folder, 5);
  // The clock was years ahead for the second, at 1970 for the third, and set back before the fifth.
  sql(folder / "r.db", R"(UPDATE result SET value = sample;
      UPDATE sample SET time = time - 1000000 * CASE id WHEN 2 THEN -1e8 WHEN 3 THEN unixepoch()
                                                        WHEN 5 THEN 30 ELSE 60 - 14 * id END)");
  const auto values = [&](Words words) {
    words.emplace_back("--json");
    std::vector<int> found;
    for (const Json all = Json::parse(history(folder, words).out);
         const Json& one : all["results"]) {
      found.push_back(one["value"]);
    }
    return found;
  };
  EXPECT_EQ(values({}), (std::vector{1, 2, 3, 4, 5}));
  EXPECT_EQ(values({"--from", "2001-01-01"}), (std::vector{1, 2, 4, 5}));
  EXPECT_EQ(values({"--last", "1h"}), (std::vector{1, 4, 5}));
  EXPECT_EQ(values({"--explain"}), std::vector{5});
  EXPECT_EQ(values({"--explain", "--last", "1h"}), std::vector{5});
  EXPECT_EQ(values({"--at", "2200-01-01"}), std::vector{5});
  const Json listed = Json::parse(history(folder, {"--json"}).out)["results"];
  for (const Json& one : listed) {
    EXPECT_EQ(values({"--at", one["time"]}), std::vector<int>{one["value"].get<int>()});
  }
}

TEST(Record, ABacklogGoesInSmallPartsAndIsLogged) {
  const Folder folder(one_meter());
  const int last = 100'000;
  make_long_record(folder, last);
  folder.write("ncap.ini", "[record]\nfile = r.db\nretention = 1 h\n[sampling]\nperiod = 1 h\n");
  Daemon daemon(folder);
  eventually("the backlog is gone", [&] { return first_sample(folder / "r.db") > last - 3610; });
  EXPECT_LT(fs::file_size(folder / "r.db-wal"), 1'000'000U);
  EXPECT_EQ(daemon.stop(SIGTERM), 0);

  int logged = 0;
  const Strings words = text::words(daemon.log());
  for (std::size_t i = 1; i < words.size(); ++i) {
    logged += words[i - 1] == "deleted" ? std::stoi(words[i]) : 0;
  }
  EXPECT_EQ(logged, first_sample(folder / "r.db") - 1);
  EXPECT_LT(logged, last - 3000);
}

TEST(Record, ARetentionMakesRoomOnADiskThatIsFullToTheLastByte) {
  const Folder folder(one_meter());
  const Folder disk;
  const auto on_small_disk = [&](const std::string& then) {
    return Words{"unshare",
                 "-Urm",
                 "sh",
                 "-c",
                 R"(mount -t tmpfs -o size=12m none "$0" && )" + then,
                 disk.path(),
                 folder / "r.db"};
  };
  if (execute(on_small_disk("true")).status != 0) {
    GTEST_SKIP() << "this system lets no user mount a tmpfs";
  }
  make_long_record(folder, 30'000);
  const std::string settings = "[record]\nfile = " + (disk / "r.db") + "\n";
  folder.write("ncap.ini", settings);
  const Daemon daemon(folder, {}, Daemon::Await::first_readings,
                      on_small_disk(R"(cp "$1" "$0" && shift && exec "$@")"));
  std::ofstream filler(fmt::format("/proc/{}/root{}", daemon.process(), disk / "filler"));
  filler << std::string(12 << 20, 'x') << std::flush;
  ASSERT_TRUE(filler.bad());
  daemon.await_log("or set a retention");
  const Json meanwhile = daemon.result("A")["time"];

  folder.write("ncap.ini", settings + "retention = 1 h\n");
  kill(daemon.process(), SIGHUP);
  daemon.await_log("written again, and has lost 0 samples");
  // A slow machine would not search the whole hour within a request's time.
  eventually("the sample that waited is in the record", [&] {
    const Json since = daemon.json("/api/v1/history?result=A&limit=10000&from=" +
                                   meanwhile.get<std::string>())["results"];
    return !since.empty() && since.front()["time"] == meanwhile;
  });
  // A transaction that was tried again has not begun a configuration of its own.
  EXPECT_EQ(
      daemon.json("/api/v1/history?at=2200-01-01")["configuration"]["since"],
      daemon.json("/api/v1/history?at=" + meanwhile.get<std::string>())["configuration"]["since"]);
}

TEST(Record, AFullDiskIsReportedAndLosesNothingOnceThereIsRoom) {
  const Folder folder(one_meter());
  const Daemon daemon(folder, {"--record", folder / "r.db"});
  std::ignore = daemon.past("A");
  // No file may grow beyond this, which the log does not reach.
  rlimit room{16384, RLIM_INFINITY};
  ASSERT_EQ(prlimit(daemon.process(), RLIMIT_FSIZE, &room, nullptr), 0);
  daemon.await_log("the disk is full");
  daemon.await_diagnostic("the disk is full");
  const HttpReply health = daemon.get("/healthz");
  EXPECT_EQ(health.status, 503);
  EXPECT_TRUE(has(health.body, {"the disk is full"}));
  EXPECT_TRUE(has(daemon.get("/metrics").body, {"leafwise_record_up 0"}));
  daemon.await_samples(3);
  const Json meanwhile = daemon.result("A")["time"];

  room.rlim_cur = RLIM_INFINITY;
  ASSERT_EQ(prlimit(daemon.process(), RLIMIT_FSIZE, &room, nullptr), 0);
  daemon.await_log("written again, and has lost 0 samples");
  EXPECT_EQ(daemon.get("/healthz").status, 200);
  EXPECT_TRUE(daemon.all("A", "time").contains(meanwhile));
}

TEST(Record, SaysWhatItLosesWhenItMustStopWithAnEmptiedFile) {
  const Folder folder(one_meter());
  Daemon daemon(folder, {"--record", folder / "r.db"});
  std::ignore = daemon.past("A");
  fs::resize_file(folder / "r.db", 0);
  daemon.await_diagnostic("has emptied the record");
  daemon.await_samples(3);
  EXPECT_EQ(daemon.stop(SIGTERM), 1);
  EXPECT_TRUE(has(daemon.log(), {"has lost its last"}));
}

/// Another program, in the midst of reading.
Server start_reading(const std::string& record) {
  return Server({"/usr/bin/python3", "-c",
                 "import signal, sqlite3, sys; record = sqlite3.connect(sys.argv[1]); "
                 "record.execute('BEGIN'); print(*record.execute('SELECT count(*) FROM sample'), "
                 "flush=True); "
                 "signal.pause()",
                 record});
}

TEST(Record, ARenamedFileIsCompletedThoughItIsBeingRead) {
  const Folder folder(one_meter());
  const Daemon daemon(folder, {"--record", folder / "r.db"});
  std::ignore = daemon.past("A");
  const Server reader = start_reading(folder / "r.db");
  daemon.await_samples(3);
  const Json last = daemon.past("A").back()["time"];
  fs::rename(folder / "r.db", folder / "old.db");
  daemon.await_log("it is complete");
  EXPECT_TRUE(has(run_ncap({"history", folder / "old.db"}).out, {last}));
  EXPECT_EQ(sql(folder / "old.db", "PRAGMA integrity_check"), "ok\n");
  eventually("a new record", [&] { return history(folder, {"--explain"}).status == 0; });
  EXPECT_TRUE(lacks(history(folder, {}).out, last));
}

TEST(Record, ABacklogWaitsForAReaderThatWouldMakeTheLogGrow) {
  const Folder folder(one_meter());
  const int last = 100'000;
  make_long_record(folder, last);
  folder.write("ncap.ini", "[record]\nfile = r.db\n");
  const Daemon daemon(folder);
  const auto await_writing = [&] {
    const std::string before = sql(folder / "r.db", "SELECT max(id) FROM sample");
    eventually("a commit",
               [&] { return sql(folder / "r.db", "SELECT max(id) FROM sample") != before; });
  };
  Server reader = start_reading(folder / "r.db");
  await_writing();
  folder.write("ncap.ini", "[record]\nfile = r.db\nretention = 1 h\n");
  kill(daemon.process(), SIGHUP);
  daemon.await_log("reloading");
  for (int i = 0; i < 3; ++i) {
    await_writing();
  }
  EXPECT_EQ(first_sample(folder / "r.db"), 1);
  reader.stop(SIGTERM);
  eventually("the backlog is gone", [&] { return first_sample(folder / "r.db") > last - 3610; });
}

TEST(Record, AReaderOnlyDelaysTheFirstWriting) {
  const Folder folder(one_meter());
  std::ignore = Daemon(folder, {"--record", folder / "r.db"}).result("A");
  Server reader = start_reading(folder / "r.db");
  const Daemon daemon(folder, {"--record", folder / "r.db"});
  const Json meanwhile = daemon.result("A")["time"];
  daemon.await_diagnostic("another program holds it");
  reader.stop(SIGTERM);
  daemon.await_log("has lost 0 samples");
  // What waited is written in parts.
  eventually("the sample that waited is in the record",
             [&] { return has(history(folder, {}).out, {meanwhile}); });
}

std::set<std::string> names_in(const Folder& folder) {
  std::set<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder.path())) {
    names.insert(entry.path().filename());
  }
  return names;
}

TEST(Backup, OfABusyRecordIsOneFileThatADaemonGoesOnWith) {
  const Folder folder(one_meter());
  make_long_record(folder, 50'000);
  const Daemon daemon(folder, {"--record", folder / "r.db", "--period", "1ms"});
  const std::string time = daemon.result("A")["time"];
  eventually("it is recorded", [&] {
    return history(folder, {"--from", time, "--explain"}).status == 0;
  });
  const Folder safe;
  const std::string copy = safe / "it's.db";
  ASSERT_EQ(history(folder, {"--backup", copy}).status, 0);
  EXPECT_EQ(names_in(safe), std::set<std::string>{"it's.db"});
  EXPECT_EQ(fs::status(copy).permissions(), fs::status(folder / "r.db").permissions());
  EXPECT_EQ(run_ncap({"history", copy, "--at", time, "--json"}).out,
            history(folder, {"--at", time, "--json"}).out);
  std::ignore = Daemon(folder, {"--record", copy}).result("A");
  EXPECT_EQ(sql(copy,
                "PRAGMA integrity_check; PRAGMA foreign_key_check; SELECT min(id), max(id) = "
                "count(*) FROM sample"),
            "ok\n1|1\n");
}

TEST(Backup, OfReleaseOneHoldsAllAndLeavesItAsItWas) {
  const std::string bytes = text::read_bytes(source_dir() / "tests/release-1.0/record.db");
  const Folder folder(Files{{"r.db", bytes}});
  ASSERT_EQ(history(folder, {"--backup", folder / "copy.db"}).status, 0);
  EXPECT_EQ(folder.read("r.db"), bytes);
  EXPECT_EQ(sql(folder / "copy.db", ".sha3sum"), sql(folder / "r.db", ".sha3sum"));
  EXPECT_EQ(run_ncap({"history", folder / "copy.db", "--explain", "--json"}).out,
            history(folder, {"--explain", "--json"}).out);
}

TEST(Backup, OverwritesNothingAndLeavesNoHalfFile) {
  const Folder folder(one_meter());
  make_long_record(folder, 5000);
  folder.write("empty.db", "");
  folder.write("old.db-wal", "x");
  fs::create_symlink("absent.db", folder / "link.db");
  const auto names = names_in(folder);
  const std::string record = folder.read("r.db");
  for (const auto& [name, message] : Files{{"r.db", "is there already"},
                                           {"empty.db", "is there already"},
                                           {"link.db", "is there already"},
                                           {"r.db-wal", "files of its own"},
                                           {"r.db-outbox", "its outbox"},
                                           {"old.db", "a part of the backup"},
                                           {".", "needs a file's name"},
                                           {"absent/copy.db", "a folder that can be written"}}) {
    const Output output = history(folder, {"--backup", folder / name});
    EXPECT_EQ(output.status, 1) << name;
    EXPECT_TRUE(has(output.err, {message}));
  }
  EXPECT_EQ(history(folder, {"--backup", folder / "copy.db", "--last", "1h"}).status, 2);
  EXPECT_EQ(run_ncap({"history", folder / "rig.xml", "--backup", folder / "copy.db"}).status, 1);
  const Output cut_short = execute({"prlimit", "--fsize=100000", binary_dir() / "bin/ncap",
                                    "history", folder / "r.db", "--backup", folder / "copy.db"});
  EXPECT_EQ(cut_short.status, 1);
  EXPECT_TRUE(has(cut_short.err, {"copy.db", "make room"}));
  EXPECT_EQ(names_in(folder), names);
  EXPECT_EQ(folder.read("r.db"), record);
  EXPECT_EQ(folder.read("empty.db"), "");
}

TEST(Starting, RefusesWhatItCannotServeAndHarmsNoFile) {
  const Folder folder(one_meter());
  const Daemon daemon(folder, {"--record", folder / "r.db"});
  std::ignore = daemon.past("A");
  sql(folder / "r.db", ".backup " + (folder / "later.db"));
  sql(folder / "later.db", "PRAGMA journal_mode = DELETE; PRAGMA user_version = 2");
  sql(folder / "other.db", "CREATE TABLE mine(x)");
  folder.write("notes.txt", std::string(200, 'x'));
  const Files before{{"later.db", folder.read("later.db")},
                     {"other.db", folder.read("other.db")},
                     {"notes.txt", folder.read("notes.txt")}};
  const std::vector<std::tuple<Words, int, std::string>> refusals{
      {{"--listen", "127.0.0.1:" + daemon.port()}, 1, "the port is in use"},
      {{"--listen", "0.0.0.0:0"}, 1, "without a token"},
      {{"--listen", "example.org:80"}, 2, "127.0.0.1:1451"},
      {{"--listen", "0", "--period", "1m"}, 2, "no length of time"},
      {{"--listen", "0", "--period", "0"}, 2, "limit"},
      {{"--listen", "0", "--record", folder / "r.db"}, 1, "another daemon"},
      {{"--listen", "0", "--record", folder / "later.db"}, 1, "version 2"},
      {{"--listen", "0", "--record", folder / "other.db"}, 1, "no record of Leafwise"},
      {{"--listen", "0", "--record", folder / "notes.txt"}, 1, "not a database"},
      {{"--listen", "0", "--record", folder / "absent/r.db"}, 1, "check its folder"},
      {{"--listen", "0", "--config", folder / "absent.ini"}, 1, "cannot open"}};
  for (auto [words, status, message] : refusals) {
    words.insert(words.begin(), {"serve", folder.path()});
    const Output output = run_ncap(words);
    EXPECT_EQ(output.status, status) << message;
    EXPECT_TRUE(has(output.err, {message}));
  }
  EXPECT_TRUE(has(run_ncap({"history", folder / "later.db"}).err, {"version 2"}));
  for (const auto& [name, bytes] : before) {
    EXPECT_EQ(folder.read(name), bytes) << name;
  }
  for (const char* broken : {"<Measurand/>", R"(<Measurand name="y" expression="nothing"/>)"}) {
    const Output output =
        run_ncap({"serve", Folder(Files{{"rig.xml", rig(broken)}}).path(), "--listen", "0"});
    EXPECT_EQ(output.status, 1);
    EXPECT_TRUE(has(output.err, {"rig.xml:1: error:"}));
  }
}

TEST(Settings, EachFaultNamesItsLineAndRemedy) {
  const Folder folder(one_meter());
  const auto errors = [&](const std::string& content) {
    folder.write("n.ini", content);
    return run_ncap({"serve", folder.path(), "--listen", "0", "--config", folder / "n.ini"}).err;
  };
  EXPECT_TRUE(has(errors("# A remark\n[sampling]\nperoid = 1 s\ntoken = x\n[record]\nretention = "
                         "30\n[http]\ntoken = secret\n"),
                  {"n.ini:3: error:", "\"period\"", "n.ini:4: error:", "under [http]",
                   "n.ini:6: error:", "90 days", "n.ini:8: error:", "too short"}));
  EXPECT_TRUE(lacks(errors("[http]\ntoken = secret\n"), "secret"));
  EXPECT_TRUE(has(errors("period = 1 s\n"), {"n.ini:1: error:", "under [sampling]"}));
  EXPECT_TRUE(has(errors("[sampling]\n\nperiod 1 s\n"), {"n.ini:3: error:", "key = value"}));
}

TEST(Settings, AreReadAgainOnSighupAndABrokenFileChangesNothing) {
  const Folder folder(one_meter());
  folder.write("ncap.ini", "\xEF\xBB\xBF[Sampling]\r\nPeriod = 0,5 h ; seldom\r\n");
  const Daemon daemon(folder);
  EXPECT_EQ(daemon.json("/healthz")["period"], 1800);
  folder.write("ncap.ini", "[sampling]\nperiod = 20 ms\n[record]\nfile = r.db\n");
  kill(daemon.process(), SIGHUP);
  daemon.await_diagnostic("restart to change them");
  daemon.await_samples(3);
  folder.write("ncap.ini", "[sampling]\nperiod = often\n");
  kill(daemon.process(), SIGHUP);
  daemon.await_diagnostic("ncap.ini:2: error");
  EXPECT_EQ(daemon.json("/healthz")["period"], 0.02);
  EXPECT_EQ(daemon.json("/healthz")["configuration"], 1);
}

TEST(Service, TellsItsManagerWhenItIsReadyAndDisconnectsWhenItStops) {
  const Folder folder(one_meter());
  folder.write("a.xml", moody_for("a"));
  const std::string path = folder / "notify";
  const Descriptor manager(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  sockaddr_un address{.sun_family = AF_UNIX};
  path.copy(address.sun_path, sizeof address.sun_path - 1);
  ASSERT_TRUE(manager.get() >= 0 &&
              bind(manager.get(), reinterpret_cast<sockaddr*>(&address), sizeof address) == 0);
  const auto next = [&] {
    std::array<char, 100> message{};
    eventually("a notice", [&] {
      return recv(manager.get(), message.data(), message.size() - 1, MSG_DONTWAIT) > 0;
    });
    return std::string(message.data());
  };
  Server daemon({"env", "NOTIFY_SOCKET=" + path, binary_dir() / "bin/ncap", "serve", folder.path(),
                 "--listen", "0", "--plugins", fixture_plugins()});
  EXPECT_EQ(next(), "READY=1");
  kill(daemon.process(), SIGHUP);
  EXPECT_EQ(next(), "RELOADING=1");
  EXPECT_EQ(next(), "READY=1");
  EXPECT_FALSE(fs::exists(folder / "mood.disconnected"));
  EXPECT_EQ(daemon.stop(SIGTERM), 0);
  EXPECT_EQ(next(), "STOPPING=1");
  EXPECT_TRUE(fs::exists(folder / "mood.disconnected"));
}

}  // namespace
}  // namespace leafwise::test
