#include "ncap/daemon/mqtt/outbox_file.hpp"

#include <map>

#include "common/text/refusal.hpp"

namespace leafwise::ncap {

OutboxFile::OutboxFile(const std::string& file) : database_(file, sqlite::Database::Mode::write) {
  if (database_.prepare("PRAGMA user_version").run() > 1) {
    refuse(
        "this outbox is of a later version; use a later Leafwise, or remove it with its results");
  }
  database_.execute(
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA user_version = 1;"
      "CREATE TABLE IF NOT EXISTS leaves(id INTEGER PRIMARY KEY, topic, payload, used, "
      "UNIQUE(topic, payload));"
      "CREATE TABLE IF NOT EXISTS result(number INTEGER PRIMARY KEY, topic, payload, leaves "
      "REFERENCES leaves)");
}

void OutboxFile::load(Outbox& outbox) const {
  std::map<std::int64_t, std::shared_ptr<const mqtt::Message>> known;
  sqlite::Statement rows = database_.prepare(
      "SELECT number, result.topic, result.payload, id, leaves.topic, leaves.payload "
      "FROM result JOIN leaves ON id = result.leaves ORDER BY number");
  while (rows.next()) {
    auto& leaves = known[rows.integer(3)];
    if (!leaves) {
      leaves =
          std::make_shared<const mqtt::Message>(mqtt::Message{rows.text(4), rows.text(5), true});
    }
    outbox.add(
        {static_cast<std::uint64_t>(rows.integer(0)), {rows.text(1), rows.text(2), true}, leaves});
  }
}

void OutboxFile::save(const Outbox::Results& results, std::uint64_t first) {
  sqlite::Statement add_leaves = database_.prepare(
      "INSERT INTO leaves(topic, payload, used) VALUES(?, ?, ?3) ON CONFLICT DO UPDATE SET used = "
      "?3 RETURNING id");
  sqlite::Statement add_result =
      database_.prepare("INSERT OR REPLACE INTO result VALUES(?, ?, ?, ?)");
  database_.transact([&] {
    const auto kept = static_cast<std::int64_t>(first);
    database_.prepare("DELETE FROM result WHERE number < ?").with(kept).run();
    database_.prepare("DELETE FROM leaves WHERE used < ?").with(kept).run();
    for (const auto& outgoing : results) {
      const auto number = static_cast<std::int64_t>(outgoing->number);
      const std::int64_t leaves =
          add_leaves.with(outgoing->leaves->topic, outgoing->leaves->payload, number).run();
      add_result.with(number, outgoing->result.topic, outgoing->result.payload, leaves).run();
    }
  });
}

}  // namespace leafwise::ncap
