// Leaves that release 1.0 wrote must go on cancelling against the device that they came from.

#include <sstream>

#include "common/text/file.hpp"
#include "common/text/json.hpp"
#include "common/text/words.hpp"
#include "ncap/host/acquire/relay.hpp"
#include "ncap/host/evaluate/report.hpp"
#include "ncap/host/loaded_rig.hpp"
#include "tests/support/expect.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/rig.hpp"

namespace leafwise::test {
namespace {

std::filesystem::path frozen_leaves() {
  return source_dir() / "tests/release-1.0-leaves";
}

std::map<std::string, std::vector<Component>> live_components() {
  Diagnostics diagnostics;
  const auto rig =
      ncap::LoadedRig::open({frozen_leaves() / "rig", {shipped_plugins()}}, diagnostics);
  rig->measure({}, diagnostics);
  std::map<std::string, std::vector<Component>> components;
  for (auto& outcome : make_report(rig->rig(), rig->session(), {}, {}).outcomes) {
    components[outcome.result.name] = outcome.components;
  }
  return components;
}

/// The amplifier always reads the same, so the lasting leaves of F and M must cancel to nothing.
void expect_leaves_cancel(const host::Relayed& messages) {
  host::Reading reading{.status = Status::good, .relayed = messages};
  ncap::Relay().take(reading);
  ASSERT_EQ(reading.status, Status::good) << reading.reason;
  const std::string name = text::Json::parse(messages.result).at("name");
  static const auto live = live_components();
  std::vector<Component> both = live.at(name);
  for (const auto& [leaf, value, standard] : reading.provenance->components) {
    both.push_back({leaf, -value});
  }
  std::size_t met = 0;
  for (const auto& [leaf, value, standard] : merge(both)) {
    if (leaf->persistence == Persistence::same && !leaf->identity.has(Occasion::Kind::first)) {
      EXPECT_EQ(std::ranges::count(both, leaf->identity,
                                   [](const Component& one) { return one.leaf->identity; }),
                2)
          << leaf->label;
      EXPECT_LT(std::abs(value), name == "F" || name == "M" ? 1e-13 : 1e-5) << leaf->label;
      ++met;
    }
  }
  EXPECT_GE(met, 3U) << name;
}

std::map<std::string, host::Relayed> frozen_messages() {
  std::map<std::string, host::Relayed> messages;
  std::istringstream lines(text::read_file(frozen_leaves() / "messages.txt"));
  for (std::string topic, payload; lines >> topic >> std::ws && std::getline(lines, payload);) {
    const std::string name = topic.substr(topic.rfind('/') + 1);
    (topic.find("/results/") != std::string::npos ? messages[name].result : messages[name].leaves) =
        payload;
  }
  return messages;
}

TEST(ReleaseLeaves, OfAnArchiveCancelAgainstTheLiveDevice) {
  const Folder folder;
  std::filesystem::copy(frozen_leaves() / "rig", folder.path());
  std::filesystem::copy(frozen_leaves() / "archive.json", folder.path());
  folder.write("rig.xml", text::replace_all(folder.read("rig.xml"), "</Rig>", R"(
    <Import name="then" file="archive.json" tag="M" unit="N m"/>
    <Measurand name="change" expression="M - then"/></Rig>)"));
  const Results results = measure_folder(folder.path());
  // Only these two errors of M need not be the same in two readings.
  const auto& components = results.at("M").components;
  const double left = std::hypot(components.at("amplifier/bridge/total"),
                                 components.at("amplifier/bridge/calibration"));
  EXPECT_GT(results.at("M").u, 10 * left);
  EXPECT_TRUE(near(results.at("change").u, root2 * left, 1e-9));
  // In a sum they may add up. Without the errors of the arm and the series, that shows in u.
  const std::string sum =
      fmt::format(R"(<Measurand name="sum" expression="M + then - {}[N] * arm * a / b"/></Rig>)",
                  2 * results.at("F").value);
  folder.write("rig.xml", text::replace_all(folder.read("rig.xml"), "</Rig>", sum));
  EXPECT_EQ(
      std::ranges::count(measure_folder(folder.path()).at("sum").codes, "correlation_unknown"), 1);
}

TEST(ReleaseLeaves, OfAnMqttPayloadCancelAgainstTheLiveDevice) {
  const auto all = frozen_messages();
  ASSERT_EQ(all.size(), 5U);
  for (const auto& [name, messages] : all) {
    expect_leaves_cancel(messages);
  }
}

TEST(ReleaseLeaves, OfAnOutboxCancelAgainstTheLiveDevice) {
  const Folder folder(Files{{"outbox", text::read_bytes(frozen_leaves() / "record.db-outbox")}});
  const text::Json rows = text::Json::parse(
      execute({"sqlite3", "-json", folder / "outbox",
               "SELECT CAST(r.payload AS TEXT) AS result, CAST(l.payload AS TEXT) AS leaves FROM "
               "result r JOIN leaves l ON l.id = r.leaves WHERE r.payload LIKE '%\"good\"%'"})
          .out);
  ASSERT_GE(rows.size(), 5U);
  for (const text::Json& row : rows) {
    expect_leaves_cancel({row.at("result"), row.at("leaves")});
  }
}

TEST(ReleaseLeaves, AreSpeltTodayAsTheyWereThen) {
  const auto names = [](const exchange::Description& leaf) {
    std::string all = leaf.label + " " + leaf.identity + " " + leaf.ensemble;
    for (const auto& partner : leaf.correlations) {
      all += " " + partner.identity;
    }
    return all;
  };
  const auto live = live_components();
  // A tare's identity holds the time of its sample.
  for (const char* name : {"F", "M", "U", "Mean"}) {
    Strings then;
    for (const auto& leaf : exchange::read_leaves(frozen_messages().at(name).leaves).leaves) {
      then.push_back(names(leaf));
    }
    Strings today;
    for (const Component& component : live.at(name)) {
      today.push_back(names(ncap::describe(ncap::outside(*component.leaf, "bench", 1)).first));
    }
    EXPECT_EQ(today, then);
  }
}

}  // namespace
}  // namespace leafwise::test
