#pragma once

// The tables of a record. docs/record.md describes them for users, so they are only ever added to.

#include <cstdint>

#include "common/text/time.hpp"
#include "ncap/daemon/sqlite/database.hpp"

namespace leafwise::ncap {

/// False for an empty database. Refuses one that is no record, or is of a later version.
bool has_schema(const sqlite::Database& database);
void create_schema(sqlite::Database& database);

inline std::int64_t to_column(Time time) {
  return time.time_since_epoch().count();
}
inline Time time_from_column(std::int64_t microseconds) {
  return Time(std::chrono::microseconds(microseconds));
}

}  // namespace leafwise::ncap
