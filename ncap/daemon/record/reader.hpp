#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "framework/host/reading.hpp"
#include "ncap/daemon/record/details.hpp"
#include "ncap/daemon/sqlite/database.hpp"

namespace leafwise::ncap {

struct Period {
  /// Both ends belong to it.
  std::optional<Time> from;
  std::optional<Time> to;
  /// `to` is the present, so the period's last sample is the one that was written last.
  bool ends_now = false;
};

struct PastReading {
  Time sample;
  /// device/channel
  std::string name;
  std::string unit;
  host::Reading reading;
  /// Of its components.
  std::vector<std::string> labels;
};

struct PastConfiguration {
  Time since;
  /// As JSON.
  std::string rig;
  std::vector<std::string> devices;
};

/// One sample, with all that led to it.
struct Explanation {
  Report report;
  PastConfiguration configuration;
  std::vector<PastReading> readings;
  /// The outcomes point into these.
  std::vector<std::shared_ptr<const ResultOutline>> outlines;
};

/// With a transaction begun. Refuses a file that is no record, or is of a later version.
sqlite::Database open_to_read(const sqlite::Location& location);

/// A record as it was at one moment, whether or not a daemon goes on writing it. It needs no rig
/// and no plugin.
///
/// Samples are in the order of writing, since a clock may have been wrong. Only the latest up to a
/// time within the record are found by their times.
///
/// An empty list of `names` means all, and an unknown one is refused.
class RecordReader {
 public:
  using Names = std::vector<std::string>;
  /// Gives false to stop.
  using ResultVisitor = std::function<bool(Time, const Outcome&)>;
  using ReadingVisitor = std::function<void(const PastReading&)>;
  enum class Order { oldest_first, latest_first };

  /// Refuses a file that is no record, or is of a later version.
  explicit RecordReader(const sqlite::Location& location);

  /// As Database::allow().
  void allow(std::chrono::milliseconds time) { database_.allow(time); }

  void results(const Names& names, const Period& period, Order order, const ResultVisitor& visit);
  void readings(const Names& names, const Period& period, const ReadingVisitor& visit);
  /// Those under which the period's samples were taken.
  std::vector<PastConfiguration> configurations(const Period& period);
  /// The last sample of the period. Nothing if there is none.
  std::optional<Explanation> explain(const Names& names, const Period& period);

 private:
  /// A condition on the column `name`.
  [[nodiscard]] std::string name_filter(const Names& names, const char* table) const;
  /// A condition that suits the order of ids. Its search of the times looks at `most` samples.
  [[nodiscard]] std::string within_by_id(const Period& period, std::int64_t most) const;
  /// A condition and the start of an ORDER BY.
  [[nodiscard]] std::string latest_first(const Period& period, const std::string& filter) const;
  void visit_results(const std::string& condition, const ResultVisitor& visit);
  void visit_readings(const std::string& condition, const ReadingVisitor& visit);
  [[nodiscard]] PastConfiguration configuration(std::int64_t id) const;

  sqlite::Database database_;
  std::map<std::pair<std::int64_t, std::string>, std::shared_ptr<const ResultOutline>> outlines_;
  /// Of the outcome that is being visited.
  std::shared_ptr<const ResultOutline> outline_;
};

}  // namespace leafwise::ncap
