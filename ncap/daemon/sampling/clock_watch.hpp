#pragma once

// Notices that the time of day has jumped, and puts that into words for the log.

#include <optional>
#include <string>

#include "common/text/time.hpp"

namespace leafwise::ncap {

/// The system's clocks at one moment.
struct Clocks {
  Time time_of_day;
  /// Since the system started, with and without the time that it was suspended. Nothing sets these.
  Time::duration up;
  Time::duration awake;
};

Clocks read_clocks();

class ClockWatch {
 public:
  explicit ClockWatch(const Clocks& clocks) : last_(clocks) {}

  /// What has happened since the last look, if anything. It expects one every few seconds at least.
  std::optional<std::string> look(const Clocks& clocks);

 private:
  Clocks last_;
};

/// For a step while the daemon was off: a remark, if the clock is far from the record's last
/// sample.
std::optional<std::string> compare_with_record(Time last_sample, Time time_of_day);

}  // namespace leafwise::ncap
