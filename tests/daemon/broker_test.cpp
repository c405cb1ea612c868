// Publishing, and the plugins for what others publish.

#include <sstream>

#include <csignal>
#include "common/text/time.hpp"
#include "common/text/words.hpp"

#include "tests/daemon/broker.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

Words persistent_subscriber(const Broker& broker, Words more) {
  more.insert(more.end(), {"-c", "-i", "keeper", "-t", "leafwise/test/results/A"});
  return broker.client("mosquitto_sub", more);
}

/// The times of what has waited for it, without repeats of the one before.
std::vector<Json> collect(const Broker& broker) {
  std::istringstream lines(execute(persistent_subscriber(broker, {"-W", "2", "-R"})).out);
  std::vector<Json> times;
  for (std::string line; std::getline(lines, line);) {
    if (const Json time = Json::parse(line)["time"]; times.empty() || time > times.back()) {
      times.push_back(time);
    }
  }
  return times;
}

std::vector<Json> recorded_times(const Folder& folder) {
  std::vector<Json> times;
  for (const Json all = Json::parse(run_ncap({"history", folder / "r.db", "--json"}).out);
       const Json& one : all["results"]) {
    times.push_back(one["time"]);
  }
  return times;
}

void await_mqtt(const Daemon& daemon, const char* key,
                const std::function<bool(const Json&)>& holds) {
  eventually(key, [&] { return holds(daemon.json("/healthz")["mqtt"][key]); });
}

TEST(Publishing, ALateSubscriberGetsTheResultAndItsLeaves) {
  const Broker broker;
  const Folder folder(one_meter());
  const Daemon daemon(folder, {"--mqtt", broker.url(), "--period", "1h"});
  await_mqtt(daemon, "delivered", [](const Json& count) { return count == 1; });
  const Json result = Json::parse(broker.next("leafwise/test/results/A"));
  const Json leaves = Json::parse(broker.next("leafwise/test/leaves/A"));
  for (const Json served = daemon.result("A");
       const char* key : {"time", "status", "value", "unit", "u", "dof", "expanded", "warnings"}) {
    EXPECT_EQ(result.at(key), served.at(key)) << key;
  }
  EXPECT_EQ(result["leaves"], leaves["version"]);
  EXPECT_EQ(
      result["components"],
      Json::array(
          {{{"identity", leaves["leaves"][0]["identity"]}, {"reading", ""}, {"component", 0.1}}}));
  EXPECT_EQ(leaves["leaves"][0]["label"], "test:a/v/offset");
  EXPECT_EQ(Json::parse(broker.next("leafwise/test/status"))["online"], true);
}

TEST(Publishing, WhatBlocksAVerdictIsServedRecordedAndSent) {
  const Broker broker;
  const Folder folder(Files{{"rig.xml", R"x(<Rig name="bench"><Input name="a" role="a" unit="V"/>
          <Measurand name="A" expression="a + first(a)" upper="2.6"/>
          <Measurand name="B" expression="A" upper="2.6" accept="correlation_unknown"/></Rig>)x"},
                            {"a.xml", sim(R"(<Channel name="v" role="a" unit="V"><Source value="1"/>
          <Accuracy><Total limit="0.3"/></Accuracy></Channel>)")}});
  const Daemon daemon(folder, {"--mqtt", broker.url()});
  // If the two errors are one, u is 2·0.3/√3, and 2 V + U is beyond the limit.
  const Json sent = Json::parse(broker.next("leafwise/bench/results/A"));
  EXPECT_TRUE(near(sent["u_conservative"], 0.6 / root3));
  EXPECT_EQ(sent["blocked_by"], "correlation_unknown");

  daemon.await_samples(3);
  const Json served = daemon.json("/api/v1/results");
  std::ignore = daemon.past("A");
  const Json recorded = daemon.json("/api/v1/history?at=" + served["time"].get<std::string>());
  for (const Json& results : {served["results"], recorded["results"]}) {
    EXPECT_TRUE(near(results[0]["u_conservative"], 0.6 / root3));
    EXPECT_EQ(results[0]["conformity"]["reason"], "correlation_unknown");
    EXPECT_EQ(results[1]["conformity"]["decision"], "pass");
    EXPECT_EQ(results[1]["conformity"]["accepted"], Json::array({"correlation_unknown"}));
  }
}

TEST(Publishing, APersistentSubscriberMissesNothingOverRestartsOfBrokerAndDaemon) {
  Broker broker;
  execute(persistent_subscriber(broker, {"-E"}));
  const Folder folder(one_meter());
  const Words flags{"--mqtt", broker.url(), "--record", folder / "r.db"};
  const auto many = [](const Json& count) { return count > 20; };
  {
    const Daemon daemon(folder, flags);
    await_mqtt(daemon, "delivered", many);
    broker.stop();
    await_mqtt(daemon, "waiting", many);
    daemon.await_diagnostic("no connection to the broker");
    const Json delivered = daemon.json("/healthz")["mqtt"]["delivered"];
    daemon.await_samples(3);
    EXPECT_EQ(daemon.json("/healthz")["mqtt"]["delivered"], delivered);
    broker.start();
    await_mqtt(daemon, "waiting", [](const Json& count) { return count < 5; });
    broker.stop();
    await_mqtt(daemon, "waiting", many);
  }
  {
    const Daemon daemon(folder, flags);
    broker.start();
    await_mqtt(daemon, "delivered", many);
    await_mqtt(daemon, "waiting", [](const Json& count) { return count < 5; });
  }
  EXPECT_EQ(collect(broker), recorded_times(folder));
}

TEST(Publishing, WhatWaitsOutlastsAKill) {
  Broker broker;
  execute(persistent_subscriber(broker, {"-E"}));
  broker.stop();
  const Folder folder(one_meter());
  const Words flags{"--mqtt", broker.url(), "--record", folder / "r.db"};
  Daemon killed(folder, flags);
  const Json first = killed.past("A")[0]["time"];
  killed.await_samples(50);
  killed.stop(SIGKILL);
  broker.start();
  await_mqtt(Daemon(folder, flags), "delivered", [](const Json& count) { return count > 50; });
  EXPECT_EQ(collect(broker).at(0), first);
}

TEST(Publishing, AFullQueueDropsTheOldestAndSaysSo) {
  Broker broker;
  broker.stop();
  const Folder folder(one_meter());
  folder.write("ncap.ini", "[mqtt]\nqueue = 5\nncap = other\nbroker = " + broker.url());
  const Daemon daemon(folder);
  await_mqtt(daemon, "dropped", [](const Json& count) { return count > 3; });
  EXPECT_EQ(daemon.json("/healthz")["mqtt"]["waiting"], 5);
  daemon.await_log("results are being dropped");
  daemon.await_diagnostic("never reached the broker");
  EXPECT_TRUE(lacks(daemon.get("/metrics").body, "leafwise_mqtt_dropped_results_total 0\n"));
  broker.start();
  EXPECT_EQ(Json::parse(broker.next("leafwise/other/results/A"))["value"], 1);
}

TEST(Publishing, VerifiesTheBrokerAndKeepsItsSecrets) {
  const Folder keys;
  for (const std::string name : {"own", "other"}) {
    execute({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
             "-nodes", "-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost",
             "-keyout", keys / (name + ".key"), "-out", keys / (name + ".pem")});
  }
  execute(
      {source_dir() / ".cache/mosquitto_passwd", "-b", "-c", keys / "users", "lab", "s3cr#t/@"});
  keys.write("rules", "user lab\ntopic readwrite leafwise/test/#\n");
  const Broker broker(
      fmt::format("certfile {0}.pem\nkeyfile {0}.key\npassword_file {1}\nacl_file {2}",
                  keys / "own", keys / "users", keys / "rules"));
  const Folder folder(one_meter());
  const auto configure = [&](const char* host, const char* trusted, const char* more) {
    folder.write("ncap.ini",
                 fmt::format("[mqtt]\nbroker = mqtts://{}:{}\nca_file = {}\nuser = lab\n{}\n", host,
                             broker.port(), keys / trusted, more));
  };
  const char* const password = "password = s3cr#t/@";
  for (const auto& [host, trusted, more, words] : std::vector<std::array<const char*, 4>>{
           {"localhost", "other.pem", password, "certificate"},
           {"127.0.0.1", "own.pem", password, "certificate"},
           {"localhost", "own.pem", "password = wrong", "check the user and the password"},
           {"localhost", "own.pem", "password = s3cr#t/@\nncap = intruder",
            "the broker refuses"}}) {
    configure(host, trusted, more);
    const Daemon daemon(folder);
    daemon.await_diagnostic(words);
    EXPECT_EQ(daemon.json("/healthz")["mqtt"]["delivered"], 0) << words;
  }

  configure("localhost", "own.pem", password);
  const Daemon upstream(folder);
  const auto file = [&](const std::string& role, const std::string& settings) {
    return fmt::format(
        R"(<TEDS><Plugin name="remote" ncap="test" caFile="{}" {}/><Channel name="A" role="{}" unit="V"/></TEDS>)",
        keys / "own.pem", settings, role);
  };
  const std::string place = "localhost:" + broker.port();
  const Folder hall(Files{
      {"rig.xml", text::replace_all(rig_of({"a", "b", "c"}), "test", "hall")},
      {"a.xml", file("a", R"(user="lab" password="s3cr#t/@" broker="mqtts://)" + place + "\"")},
      {"b.xml", file("b", "broker=\"mqtts://lab:s3cr%23t%2F%40@" + place + "\"")},
      {"c.xml", file("c", "broker=\"mqtt:/lab:s3cr@" + place + "\"")}});
  std::string told = upstream.log() + upstream.get("/healthz").body;
  {
    const Daemon downstream(hall, {"--record", hall / "r.db"});
    downstream.await("A", "value", 1);
    downstream.await("B", "value", 1);
    downstream.await_diagnostic("no broker's URL");
    for (const char* route : {"/api/v1/devices", "/api/v1/diagnostics", "/api/v1/tree",
                              "/api/v1/history?at=2200-01-01", "/metrics"}) {
      told += downstream.get(route).body;
    }
    told += downstream.log();
  }
  EXPECT_TRUE(has(told, {"no broker's URL"}));
  EXPECT_TRUE(lacks(
      told + hall.read("r.db") + run_ncap({"serve", folder.path(), "--mqtt", "lab:s3cr@host"}).err,
      "s3cr"));
}

Files plain_sensor(const Broker& broker, const std::string& source,
                   const std::string& settings = "") {
  return {
      {"rig.xml", rig_of({"a"})},
      {"a.xml",
       fmt::format(
           R"(<TEDS><Plugin name="mqtt" broker="{}" timeout="200 ms" {}/><Channel name="v" role="a" unit="V">)"
           R"(<Source topic="lab/a" unit="mV" {}/><Accuracy><Total limit="1%"/></Accuracy></Channel></TEDS>)",
           broker.url(), settings, source)}};
}

TEST(MqttPlugin, ANumberGetsItsUncertaintyFromTheTedsAndAgesOut) {
  const Broker broker;
  broker.publish("lab/a", "1000", true);
  const Folder folder(plain_sensor(broker, "", R"(stale="2 s")"));
  const Daemon daemon(folder);
  EXPECT_TRUE(has(daemon.await("A", "status", "stale")["reason"], {"retained"}));
  broker.publish("lab/a", " 3e3\n");
  EXPECT_TRUE(near(daemon.await("A", "status", "good")["u"], 0.03 / root3));
  for (const char* payload : {"3,5", "3 V", "nan", R"({"v": 1})"}) {
    broker.publish("lab/a", payload);
  }
  eventually("all are counted", [&] { return daemon.device("a")["channels"][0]["dropped"] == 4; });
  EXPECT_EQ(daemon.await("A", "status", "stale")["value"], 3);
  EXPECT_TRUE(
      has(daemon.get("/metrics").body, {R"(dropped_messages_total{device="a",channel="v"} 4)"}));
}

TEST(MqttPlugin, TakesAFieldAndItsTimeFromJson) {
  const Broker broker;
  const Folder folder(plain_sensor(broker, R"(field="adc.1" timeField="at")"));
  const auto publish = [&](const Json& value, const Json& time, bool is_retained) {
    broker.publish("lab/a", Json{{"adc", {0, value}}, {"at", time}}.dump(), is_retained);
  };
  publish(500, "2020-01-01T00:00:00Z", true);
  EXPECT_TRUE(has(run_ncap({"run", folder.path()}).err, {"stale", "too old"}));
  const auto seconds = now().time_since_epoch() / std::chrono::seconds(1);
  publish("2000", 1000 * seconds, true);
  const Daemon daemon(folder);
  EXPECT_EQ(daemon.await("A", "status", "good")["value"], 2);
  publish(1, seconds, false);
  publish(1, seconds - 1, false);
  publish(true, seconds + 1, false);
  broker.publish("lab/a", std::string(70'000, ' '));
  eventually("all are counted", [&] { return daemon.device("a")["channels"][0]["dropped"] == 4; });
  EXPECT_EQ(daemon.result("A")["value"], 2);
  EXPECT_TRUE(
      has(refusal(Files{{"rig.xml", rig_of({"a"})},
                        {"a.xml", text::replace_all(folder.read("a.xml"), "lab/a", "lab/+")}}),
          {"wildcards"}));
}

std::string thermometer(const std::string& serial, const char* limit) {
  return fmt::format(
      R"(<TEDS><Meta serial="{}"/><Plugin name="sim"/><Channel name="t" role="t" unit="degC" low="0" high="50"><Source value="25"/>)"
      R"(<Calibration date="2020-01-01"/><Accuracy><Offset standard="{}"/></Accuracy></Channel></TEDS>)",
      serial, limit);
}

const char* const temperature =
    R"(<Input name="t" role="t" unit="degC"/><Measurand name="T" unit="degC" expression="t"/>)";

TEST(Ieee1451, OurPluginReadsOurServerFromItsTeds) {
  const Broker broker;
  const Folder served(Files{{"rig.xml", rig_of({"a"}, temperature)},
                            {"a.xml", meter_for("a", "1")},
                            {"probe.xml", thermometer("1", "0.25")}});
  const auto file = [&](const std::string& settings, const std::string& source) {
    return fmt::format(
        R"(<TEDS><Plugin name="ieee1451" broker="{}" topic="leafwise/test" timeout="500 ms" {}/><Channel name="t" role="t">{}</Channel></TEDS>)",
        broker.url(), settings, source);
  };
  const Folder reading(
      Files{{"rig.xml", rig(temperature)}, {"far.xml", file(R"(tim="probe")", "")}});
  EXPECT_TRUE(has(run_ncap({"run", reading.path()}).err, {"no NCAP answers"}));
  const Daemon server(served, {"--mqtt", broker.url()});
  const Daemon client(reading);
  EXPECT_TRUE(near(components_of(client.await("T", "value", 25)), {{"far/t/oerror", 0.25}}));
  served.write("probe.xml", thermometer("2", "0.5"));
  client.await("T", "u", 0.5);
  for (const auto& [text, words] :
       Files{{file("", ""), R"(its TIMs are "a" and "probe")"},
             {file(R"(tim="probe")", R"(<Source channel="2"/>)"), R"(it has 1 "t")"}}) {
    reading.write("far.xml", text);
    eventually(words, [&, &wanted = words] {
      return has(run_ncap({"run", reading.path()}).err, {wanted});
    });
  }
}

TEST(Ieee1451, TheDaemonAnnouncesItselfAndAnswersInTheDialectOfTheQuestion) {
  const Broker broker;
  const Folder heard;
  const Server listening(
      {"sh", "-c", R"(echo listening; exec "$@" >&2)", "sh", "mosquitto_sub", "-h", "127.0.0.1",
       "-p", broker.port(), "-t", "_1451.1.6/#", "-F", "%t %p %x"},
      heard / "all");
  const auto await = [&](const std::string& words) {
    eventually(words, [&] { return has(heard.read("all"), {words}); });
    const std::string all = heard.read("all");
    const std::size_t start = all.rfind(words) + words.size();
    return all.substr(start, all.find_first_of(" \n", start) - start);
  };
  eventually("it listens", [&] {
    broker.publish("_1451.1.6/hello", "hello");
    return has(heard.read("all"), {"hello"});
  });
  const Folder served(
      Files{{"rig.xml", rig(temperature)}, {"probe.xml", thermometer("1", "0.25")}});
  {
    const Daemon server(served, {"--mqtt", broker.url()});
    const std::string ids = await("C.A/ 1,4,3,0,").substr(0, 69);
    const std::string app = "0x" + std::string(32, 'a');
    broker.publish("_1451.1.6/C/leafwise/test",
                   "1,8,1,0," + app + "\n2,1,1,0," + app + "," + ids + ",1,5,0\n");
    EXPECT_EQ(await("1,8,2,0,0," + app + ","), ids.substr(0, 34) + ",test,1,0.0.0.0");
    EXPECT_TRUE(await("2,1,2,0,0," + app + "," + ids + ",1,").starts_with("298.15,"));

    // The body has 59 octets. Its reply has 2 + 48 + 2 + 7, and a time of 10 or of 8.
    const std::string body =
        std::string(32, 'a') + ids.substr(2, 32) + ids.substr(37) + "000105" + std::string(16, '0');
    for (const auto& [asked, answered] :
         Files{{"020101003b", "0201020045"}, {"020101003a", "0201020042"}}) {
      std::string octets;
      for (std::size_t i = 0; i < asked.size() + body.size(); i += 2) {
        octets += static_cast<char>(std::stoi((asked + body).substr(i, 2), nullptr, 16));
      }
      broker.publish("_1451.1.6/D0/leafwise/test", octets);
      EXPECT_EQ(await(answered + "0000" + body.substr(0, 100) + "3239382e313500").size(),
                asked.back() == 'b' ? 20 : 16);
      broker.publish("_1451.1.6/D0/leafwise/test", octets.substr(0, 40));
    }
    await_mqtt(server, "rejected", [](const Json& count) { return count == 2; });
  }
  await("C.A/ 1,2,3,0,");
}

}  // namespace
}  // namespace leafwise::test
