// Trees that span hosts.

#include <csignal>

#include "common/text/words.hpp"
#include "tests/daemon/broker.hpp"

namespace leafwise::test {
namespace {

namespace fs = std::filesystem;

std::string named(const std::string& name, const std::string& body) {
  return fmt::format(R"(<Rig name="{}">{}</Rig>)", name, body);
}

std::string input(const std::string& name, const std::string& unit = "V") {
  return fmt::format(R"(<Input name="{0}" role="{0}" unit="{1}"/>)", name, unit);
}

std::string measurand(const std::string& name, const std::string& expression,
                      const std::string& unit = "") {
  return fmt::format(R"(<Measurand name="{}" expression="{}" unit="{}"/>)", name, expression, unit);
}

/// Each result offers the role of its name.
std::string remote(const Broker& broker, const std::string& ncap, const Strings& results,
                   const std::string& unit = "V") {
  std::string channels;
  for (const std::string& result : results) {
    channels +=
        fmt::format(R"(<Channel name="{0}" role="{0}" unit="{1}"><Source result="{0}"/></Channel>)",
                    result, unit);
  }
  return fmt::format(R"(<TEDS><Plugin name="remote" broker="{}" ncap="{}"/>{}</TEDS>)",
                     broker.url(), ncap, channels);
}

/// It publishes U, which is what its dmm reads.
Files left_host(const std::string& values = "1", const std::string& name = "left") {
  return {{"rig.xml", named(name, input("a") + measurand("U", "a"))},
          {"dmm.xml", meter_for("a", values)}};
}

/// Its result y is that expression of left's U.
Files hall_host(const Broker& broker, const std::string& expression = "U",
                const std::string& left = "left") {
  return {{"rig.xml", named("hall", input("U") + measurand("y", expression))},
          {"up.xml", remote(broker, left, {"U"})}};
}

TEST(Hosts, TwoRoutesThatCannotBeKeptInStepSaySo) {
  const Broker broker;
  const Words flags{"--mqtt", broker.url()};
  const Folder left(left_host("1 2 3"));
  const Folder middle({{"rig.xml", named("middle", input("U") + measurand("M", "U"))},
                       {"up.xml", remote(broker, "left", {"U"})}});
  const Folder hall({{"rig.xml", named("hall", input("U") + input("M") + measurand("y", "U - M"))},
                     {"left.xml", remote(broker, "left", {"U"})},
                     {"middle.xml", remote(broker, "middle", {"M"})}});
  const Daemon first(left, flags);
  const Daemon second(middle, {"--mqtt", broker.url(), "--period", "1h"});
  const Daemon third(hall);
  eventually("a warning",
             [&] { return has(third.result("y")["warnings"].dump(), {"out_of_step"}); });
}

TEST(Hosts, TwoCoefficientsForOnePairOfGlobalLeavesAreInvalid) {
  const Broker broker;
  const auto host = [](const char* name, const char* r, const char* result) {
    return Files{{"rig.xml", named(name, fmt::format(R"(
      <Quantity name="x" value="1" unit="V" standard="0.1" label="X"/>
      <Quantity name="z" value="1" unit="V" standard="0.1" label="Z"/>
      <Correlation between="X" and="Z" r="{}"/>)",
                                                     r) +
                                             measurand(name, result))}};
  };
  const Folder left(host("L", "0.9", "x"));
  const Folder right(host("R", "-0.9", "z"));
  const Folder hall({{"rig.xml", named("hall", input("L") + input("R") + measurand("y", "L + R"))},
                     {"left.xml", remote(broker, "L", {"L"})},
                     {"right.xml", remote(broker, "R", {"R"})}});
  const Daemon first(left, {"--mqtt", broker.url()});
  const Daemon second(right, {"--mqtt", broker.url()});
  EXPECT_TRUE(has(Daemon(hall).await("y", "status", "invalid")["reason"], {"one coefficient"}));
}

TEST(Hosts, AServedTedsStatesNoUncertaintyThatIsTooSmall) {
  const Broker broker;
  Files files = left_host();
  files["dmm.xml"] = text::replace_all(files["dmm.xml"], "<Source", R"(<Source noise="5")");
  const Folder left(files);
  const Daemon daemon(left, {"--mqtt", broker.url()});
  daemon.await_log("connected to the broker");
  const Folder hall(
      {{"rig.xml", rig_of({"a"})},
       {"tim.xml",
        fmt::format(R"(<TEDS><Plugin name="ieee1451" broker="{}" topic="leafwise/left"/>)"
                    R"(<Channel name="v" role="a"/></TEDS>)",
                    broker.url())}});
  EXPECT_TRUE(
      has(Daemon(hall).await("A", "status", "good")["warnings"].dump(), {"no_uncertainty"}));
}

TEST(Hosts, ShowingADevicesFileShowsNoPassword) {
  const Folder folder(Files{{"up.xml", R"(<TEDS><Plugin name="remote" password="s3cret"
    broker="mqtt://me:s3cret@127.0.0.1"/><Channel name="U" role="U" unit="V"/></TEDS>)"}});
  const std::string shown = run_teds({"show", folder / "up.xml"}).out;
  EXPECT_TRUE(has(shown, {"@127.0.0.1"}));
  EXPECT_TRUE(lacks(shown, "s3cret"));
}

TEST(Hosts, ARigSplitOverThreeGivesWhatItGivesOnOne) {
  const Strings volts{"0.5", "0.7", "2", "3.5", "9", "4", "0.9"};
  const auto first = [](const std::string& values) {
    return sim(fmt::format(R"(<Channel name="v" role="a" unit="V"><Source values="{}"/><Accuracy>
      <Gain label="reference" standard="0.3%"/><Noise name="n" standard="0.004" dof="7"/>
      <Range upTo="1"><Total limit="0.5% of reading + 2 mV"/></Range>
      <Range upTo="10"><Total limit="0.2% of reading + 20 mV"/></Range></Accuracy></Channel>)",
                           values));
  };
  const std::string second =
      sim(R"(<Channel name="v" role="b" unit="V"><Source value="2"/><Accuracy>
      <Gain label="reference" standard="0.5%"/><Offset expanded="0.01" k="2" dof="12"/></Accuracy></Channel>)");
  const std::string on_left = input("a") +
                              R"(<Observations><Series name="p">1.01 0.98 1.03 0.99</Series>
      <Series name="q">2.03 1.99 2.02 1.97</Series></Observations>)" +
                              measurand("U", "a * p") + measurand("Q", "q * 1[V]");
  const std::string on_middle = input("b") + measurand("W", "3 * U + b");
  const std::string on_right = measurand("y", "(W - U) / Q") + measurand("z", "W * U + Q^2");
  const std::string whole = rig(on_left + on_middle + on_right);
  // By the value of z, which tells the reading.
  std::map<double, Results> expected;
  for (const std::string& value : volts) {
    const Results one = measure({{"rig.xml", whole}, {"a.xml", first(value)}, {"b.xml", second}});
    expected[one.at("z").value] = one;
  }

  const Broker broker;
  const Folder left(
      Files{{"rig.xml", named("left", on_left)}, {"dmm.xml", first(text::join(volts, " "))}});
  const Folder middle(Files{{"rig.xml", named("middle", input("U") + on_middle)},
                            {"dmm.xml", second},
                            {"l.xml", remote(broker, "left", {"U"})}});
  const Folder right(
      Files{{"rig.xml", named("right", input("U") + input("Q") + input("W") + on_right)},
            {"l.xml", remote(broker, "left", {"U", "Q"})},
            {"m.xml", remote(broker, "middle", {"W"})}});
  const Daemon on_the_left(left, {"--mqtt", broker.url(), "--period", "70ms"});
  const Daemon in_the_middle(middle, {"--mqtt", broker.url(), "--period", "50ms"});
  const Daemon on_the_right(right, {"--period", "60ms"});
  const auto agrees = [&](const Json& sample) {
    const Json& z = sample["results"][1]["value"];
    const auto one =
        z.is_number() ? expected.lower_bound(z.get<double>() * (1 - 1e-12)) : expected.end();
    if (one == expected.end() || !near(z, one->first, 1e-12)) {
      return 0.0;
    }
    for (const Json& got : sample["results"]) {
      const Measured& wanted = one->second.at(got["name"]);
      EXPECT_TRUE(near(got["u"], wanted.u, 1e-12));
      EXPECT_TRUE(near(got["dof"], wanted.dof, 1e-12));
      EXPECT_TRUE(near(got["worst_case"], wanted.worst_case, 1e-12));
      EXPECT_EQ(got["budget"].size(), wanted.budget.size());
    }
    return one->first;
  };
  std::set<double> seen{0};
  int in_a_row = 0;
  eventually("the two routes keep in step through every reading", [&] {
    const double z = agrees(on_the_right.json("/api/v1/results"));
    in_a_row = z != 0 ? in_a_row + 1 : 0;
    seen.insert(z);
    return seen.size() > volts.size() && in_a_row > 50;
  });
  eventually("so does a run", [&] {
    return agrees(Json::parse(run_ncap({"run", right.path(), "--json"}).out)) != 0;
  });
  EXPECT_TRUE(near(
      on_the_right.json("/api/v1/results/y/uncertainty?label=middle:dmm/v/offset")["component"],
      0.005 / 2.0025));
}

TEST(Hosts, TwoHostsMetersNeverCancelAndASwapReachesTheBudget) {
  const Broker broker;
  const Folder left(left_host());
  const Folder other(left_host("1", "a/+#%b"));
  const Folder hall(hall_host(broker));
  hall.write("rig.xml", named("hall", input("U") + input("V", "mV") + measurand("y", "U - V")));
  hall.write("other.xml", text::replace_all(remote(broker, "a/+#%b", {"U"}, "mV"), R"(role="U")",
                                            R"(role="V")"));
  const Daemon downstream(hall);
  eventually("it says why", [&] {
    return static_cast<bool>(
        has(downstream.await("y", "status", "missing")["reason"], {"is not online"}));
  });
  const Daemon upstream(left, {"--mqtt", broker.url()});
  const Daemon beside(other, {"--mqtt", broker.url()});
  EXPECT_TRUE(near(components_of(downstream.await("y", "status", "good")),
                   {{"left:dmm/v/offset", 0.1}, {"a/+#%b:dmm/v/offset", -0.1}}));
  EXPECT_EQ(Json::parse(broker.next("leafwise/a%2F%2B%23%25b/results/U"))["ncap"], "a/+#%b");

  fs::remove(left / "dmm.xml");
  left.write("spare.xml", meter_for("a", "3", "0.5"));
  const Json swapped = downstream.await("y", "value", 2);
  EXPECT_TRUE(near(components_of(swapped).at("left:spare/v/offset"), 0.5));
  EXPECT_TRUE(has(swapped["channels"].dump(), {"left:spare/v"}));
  EXPECT_TRUE(
      has(run_ncap({"run", hall.path(), "--set", "U=1"}).err, {"known only to its device"}));
}

TEST(Hosts, LeavesKeepTheirKindOverTime) {
  const Broker broker;
  const Folder left(left_host());
  left.write(
      "dmm.xml",
      sim(R"(<Channel name="v" role="a" unit="V"><Source value="1"/><Accuracy><Offset standard="1"/>)"
          R"(<Noise standard="2"/><Linearity standard="3"/></Accuracy></Channel>)"));
  const Folder hall(hall_host(broker));
  hall.write("rig.xml", named("hall", input("U") + measurand("tare", "U - first(U)") +
                                          measurand("m", "mean(U, 4)")));
  const Daemon upstream(left, {"--mqtt", broker.url(), "--period", "100ms"});
  const Daemon downstream(hall);
  EXPECT_TRUE(
      near(components_of(downstream.await("m", "status", "good")),
           {{"left:dmm/v/offset", 1}, {"U/scatter#mean4", 1}, {"left:dmm/v/linearity#mean4", 3}}));
  EXPECT_TRUE(near(downstream.result("tare")["u"], std::sqrt(2 * (4 + 9))));
}

TEST(Hosts, MeansOfOneWindowStayAnEnsemble) {
  const Broker broker;
  const std::string means =
      input("a") + input("b") + measurand("U", "mean(a, 4)") + measurand("V", "mean(b, 4)");
  const Files meters{{"a.xml", meter_for("a", "1 2 4 3")}, {"b.xml", meter_for("b", "2 5 7 4")}};
  const Folder left(meters);
  left.write("rig.xml", named("left", means));
  Files whole = meters;
  whole["rig.xml"] = rig(means + measurand("y", "V - U"));
  const Measured wanted = measure(whole).at("y");
  const Folder hall(
      Files{{"rig.xml", named("hall", input("U") + input("V") + measurand("y", "V - U"))},
            {"l.xml", remote(broker, "left", {"U", "V"})}});
  const Daemon upstream(left, {"--mqtt", broker.url(), "--period", "100ms"});
  const Daemon downstream(hall);
  const Json got = downstream.await("y", "u", wanted.u);
  EXPECT_TRUE(near(got["dof"], wanted.dof, 1e-12));
  EXPECT_TRUE(near(got["worst_case"], wanted.worst_case, 1e-12));
}

TEST(Hosts, AGlobalLabelMustAgreeAndATemperatureKeepsItsKind) {
  const Broker broker;
  const Folder left(Files{
      {"rig.xml",
       named(
           "left",
           R"(<Quantity name="g" value="1" unit="V" label="g" limit="0.1"/><Quantity name="t" value="25" unit="degC" standard="1"/>)" +
               measurand("U", "g") + measurand("T", "t", "degC") +
               measurand("D", "t - 20[degC]", "degC"))}});
  const Folder hall(
      Files{{"rig.xml",
             named("hall", R"(<Quantity name="g" value="1" unit="V" label="g" standard="0.1"/>)" +
                               input("U") + input("T", "degF") + input("D", "degC") +
                               measurand("y", "U - g") + measurand("t", "T", "degF") +
                               measurand("d", "D", "degC"))},
            {"u.xml", remote(broker, "left", {"U"})},
            {"t.xml", remote(broker, "left", {"T", "D"}, "degF")}});
  const Daemon upstream(left, {"--mqtt", broker.url()});
  const Daemon downstream(hall);
  EXPECT_TRUE(has(downstream.await("y", "status", "invalid")["reason"],
                  {"rectangular", "make them agree"}));
  EXPECT_TRUE(near(downstream.await("t", "value", 77)["u"], 1.8));
  eventually("a difference is refused as a point",
             [&] { return has(downstream.result("d").value("reason", ""), {"delta_K"}); });
}

TEST(Hosts, ADeadHostOrAnOldResultIsStale) {
  Broker broker;
  const Folder left(left_host());
  const Folder hall(hall_host(broker));
  Daemon upstream(left, {"--mqtt", broker.url()});
  const Daemon downstream(hall);
  downstream.await("y", "status", "good");
  kill(upstream.process(), SIGSTOP);
  EXPECT_EQ(downstream.await("y", "status", "stale")["value"], 1);
  EXPECT_TRUE(has(run_ncap({"run", hall.path()}).err, {"stale", "no recent result"}));
  kill(upstream.process(), SIGCONT);
  downstream.await("y", "status", "good");

  broker.stop();
  downstream.await("y", "status", "stale");
  broker.start();
  downstream.await("y", "status", "good");

  upstream.stop(SIGKILL);
  eventually("its will",
             [&] { return Json::parse(broker.next("leafwise/left/status"))["online"] == false; });
  EXPECT_TRUE(has(run_ncap({"run", hall.path()}).err, {"stale", "is not online"}));
  const Daemon again(left, {"--mqtt", broker.url()});
  downstream.await("y", "status", "good");
}

TEST(Hosts, ABadMessageIsCountedAndDropped) {
  const Broker broker;
  const Folder left(left_host());
  const Folder hall(hall_host(broker));
  const Daemon upstream(left, {"--mqtt", broker.url(), "--period", "1h"});
  const Daemon downstream(hall);
  downstream.await("y", "status", "good");
  const std::string topic = "leafwise/left/results/U";
  const Json sound = Json::parse(broker.next(topic));
  const auto changed = [&](const Json& changes) {
    Json message = sound;
    message["value"] = 666;
    message["sample"] = 1000;
    message.update(changes);
    return message.dump();
  };
  const Strings bad{"nonsense",
                    "[]",
                    std::string(100'000, '['),
                    changed({{"sample", sound["sample"]}}),
                    changed({{"sample", 0}}),
                    changed({{"format", 2}}),
                    changed({{"components", Json::array()}}),
                    changed({{"u", -1}}),
                    changed({{"name", "V"}}),
                    changed({{"time", "now"}}),
                    changed({{"reason", std::string(5'000'000, 'x')}})};
  for (const std::string& payload : bad) {
    broker.publish(topic, payload);
  }
  broker.publish("leafwise/left/leaves/U", "{}");
  eventually("all are counted",
             [&] { return downstream.device("up")["channels"][0]["dropped"] == bad.size() + 1; });
  EXPECT_FALSE(downstream.all("y", "value").contains(666.0));
  EXPECT_EQ(downstream.result("y")["status"], "good");
  broker.publish(topic, changed({{"u", 0.5}}));
  EXPECT_TRUE(has(downstream.await("y", "status", "invalid")["reason"], {"do not add up"}));
}

TEST(Hosts, TwoOfOneNameAreReported) {
  const Broker broker;
  const Folder left(left_host());
  const Folder hall(hall_host(broker));
  const Daemon upstream(left, {"--mqtt", broker.url()});
  const Daemon downstream(hall);
  downstream.await("y", "status", "good");
  {
    const Daemon twin(left, {"--mqtt", broker.url()});
    twin.await_diagnostic("another live host is named");
    upstream.await_log("another live host is named");
    EXPECT_TRUE(has(downstream.await("y", "status", "invalid")["reason"], {"two live hosts"}));
  }
  downstream.await("y", "status", "good");
  // Nor may a host that only reads share a name, or its leaves would cancel the other's.
  hall.write("rig.xml", named("left", input("U") + measurand("y", "U")));
  EXPECT_TRUE(has(downstream.await("y", "status", "invalid")["reason"], {"two hosts named"}));
}

TEST(Hosts, ACycleIsReportedButAWayBackIsNone) {
  const Broker broker;
  const Folder left(left_host());
  left.write("rig.xml", named("left", input("a") + input("y") + measurand("U", "a") +
                                          measurand("back", "y - 2 * a")));
  left.write("hall.xml", remote(broker, "hall", {"y"}));
  const Folder hall(hall_host(broker, "2 * U"));
  const Daemon upstream(left, {"--mqtt", broker.url()});
  const Daemon downstream(hall, {"--mqtt", broker.url()});
  EXPECT_EQ(upstream.await("back", "status", "good")["u"], 0);
  left.write("rig.xml", named("left", input("a") + input("y") + measurand("U", "a + y")));
  EXPECT_TRUE(has(upstream.await("U", "status", "invalid")["reason"], {"cycle"}));
  upstream.await_log("cycle across hosts, among hall:y");
  EXPECT_TRUE(has(downstream.await("y", "status", "invalid")["reason"], {"cycle"}));
  left.write("rig.xml", named("left", input("a") + measurand("U", "a")));
  downstream.await("y", "value", 2);
}

}  // namespace
}  // namespace leafwise::test
