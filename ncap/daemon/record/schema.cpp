#include "ncap/daemon/record/schema.hpp"

#include "common/text/refusal.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::int64_t schema_version = 1;
/// "Leaf"
constexpr std::int64_t application_id = 0x4C656166;

constexpr const char* tables = R"sql(
CREATE TABLE description(id INTEGER PRIMARY KEY, json TEXT NOT NULL UNIQUE);
CREATE TABLE configuration(
  id INTEGER PRIMARY KEY AUTOINCREMENT, time INTEGER NOT NULL,
  rig INTEGER NOT NULL REFERENCES description);
CREATE TABLE device(
  configuration INTEGER REFERENCES configuration, position INTEGER,
  description INTEGER NOT NULL REFERENCES description,
  PRIMARY KEY(configuration, position)) WITHOUT ROWID;

CREATE TABLE sample(
  id INTEGER PRIMARY KEY AUTOINCREMENT, time INTEGER NOT NULL,
  configuration INTEGER NOT NULL REFERENCES configuration);
CREATE INDEX sample_by_time ON sample(time);

CREATE TABLE name(id INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE);
CREATE TABLE detail(id INTEGER PRIMARY KEY, json TEXT NOT NULL UNIQUE, used INTEGER NOT NULL);
CREATE INDEX detail_by_use ON detail(used);

CREATE TABLE reading(
  sample INTEGER REFERENCES sample, name INTEGER REFERENCES name,
  time INTEGER, status INTEGER NOT NULL, value REAL, range REAL, held INTEGER NOT NULL,
  components BLOB, remarks INTEGER REFERENCES detail,
  PRIMARY KEY(sample, name)) WITHOUT ROWID;
CREATE TABLE result(
  sample INTEGER REFERENCES sample, name INTEGER REFERENCES name,
  status INTEGER NOT NULL, value REAL, u REAL, dof REAL, k REAL, probability REAL, expanded REAL,
  worst_case REAL, decision INTEGER, conformance REAL, capability REAL,
  outline INTEGER NOT NULL REFERENCES detail, figures BLOB, remarks INTEGER REFERENCES detail,
  PRIMARY KEY(sample, name)) WITHOUT ROWID;

CREATE VIEW results AS SELECT
  strftime('%Y-%m-%dT%H:%M:%fZ', sample.time / 1e6, 'unixepoch') AS time, name.text AS name,
  json_extract('["good","out_of_range","stale","overload","missing","invalid"]',
               '$[' || status || ']') AS status,
  value, json_extract(detail.json, '$.unit') AS unit, u, dof, k, expanded, worst_case
FROM sample JOIN result ON result.sample = sample.id JOIN name ON name.id = result.name
  JOIN detail ON detail.id = outline;
)sql";

}  // namespace

bool has_schema(const sqlite::Database& database) {
  const std::int64_t application = database.prepare("PRAGMA application_id").run();
  if (application == 0 && database.prepare("SELECT count(*) FROM sqlite_schema").run() == 0) {
    return false;
  }
  if (application != application_id) {
    refuse("this database is no record of Leafwise; name another file");
  }
  if (const auto version = database.prepare("PRAGMA user_version").run();
      version > schema_version) {
    refuse(
        "this record has version {}, and this program knows only up to {}; use a later Leafwise, "
        "or name another file",
        version, schema_version);
  }
  return true;
}

void create_schema(sqlite::Database& database) {
  database.execute(fmt::format("BEGIN; {} PRAGMA application_id = {}; PRAGMA user_version = {}; "
                               "COMMIT",
                               tables, application_id, schema_version)
                       .c_str());
}

}  // namespace leafwise::ncap
