#pragma once

#include <cstdint>
#include <string>

#include "ncap/daemon/mqtt/outbox.hpp"
#include "ncap/daemon/sqlite/database.hpp"

namespace leafwise::ncap {

/// An outbox on disk. It lies beside the record and not in it, which may be renamed meanwhile.
/// Each function may throw a sqlite::Error.
class OutboxFile {
 public:
  /// Refuses a file of a later version.
  explicit OutboxFile(const std::string& file);

  void load(Outbox& outbox) const;
  /// Adds the results, and removes those before the number `first`.
  void save(const Outbox::Results& results, std::uint64_t first);

 private:
  sqlite::Database database_;
};

}  // namespace leafwise::ncap
