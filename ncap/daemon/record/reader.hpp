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

/// A record as it was at one moment, whether or not a daemon goes on writing it. It needs no rig
/// and no plugin.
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
  void visit_results(const std::string& condition, const ResultVisitor& visit);
  void visit_readings(const std::string& condition, const ReadingVisitor& visit);
  [[nodiscard]] PastConfiguration configuration(std::int64_t id) const;

  sqlite::Database database_;
  std::map<std::pair<std::int64_t, std::string>, std::shared_ptr<const ResultOutline>> outlines_;
  /// Of the outcome that is being visited.
  std::shared_ptr<const ResultOutline> outline_;
};

}  // namespace leafwise::ncap
