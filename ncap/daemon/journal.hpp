#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>

#include "ncap/daemon/mqtt/uplink_state.hpp"
#include "ncap/daemon/record/recorder.hpp"
#include "ncap/daemon/sampling/published_sample.hpp"

namespace leafwise::ncap {

/// The daemon's log, on standard error. It reports each change of state once, and a reader that
/// does not keep up loses the oldest lines but holds up no sample.
///
/// Each follow() is for one thread.
class Journal {
 public:
  enum class Level { info, warning, error };

  Journal();

  void say(Level level, const std::string& line) const;

  void follow(const std::shared_ptr<const PublishedSample>& sample);
  void follow(const Findings& findings);
  void follow(const RecordState& state);
  void follow(const UplinkState& state);

 private:
  void follow_configuration(const Configuration& configuration);
  void follow_devices(const PublishedSample& sample);
  void follow_result(const Outcome& outcome, const Outcome* before) const;

  /// spdlog's, which is too heavy for a header.
  struct Sink;
  std::shared_ptr<Sink> sink_;

  std::shared_ptr<const PublishedSample> last_;
  /// By file.
  std::map<std::string, Health> health_;
  /// Those that have been told since the device was last well.
  std::map<std::string, std::set<std::string>> causes_;
  std::set<std::string> diagnostics_;
  bool had_errors_ = false;
  RecordState record_;
  std::uint64_t dropped_before_ = 0;
  UplinkState uplink_;
  /// Since all was last well.
  std::set<std::string> uplink_faults_;
  bool is_dropping_ = false;
};

}  // namespace leafwise::ncap
