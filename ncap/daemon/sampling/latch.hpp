#pragma once

#include <cstdint>
#include <memory>

#include "common/text/time.hpp"
#include "framework/host/reading.hpp"

namespace leafwise::ncap {

struct DeviceSetup;

/// What a reading means depends on this: the probe may have been another before a TEDS was changed.
struct Basis {
  /// What the device said of itself.
  std::shared_ptr<const DeviceSetup> setup;
  /// As in DeviceVersion::definitions.
  std::uint64_t definition = 0;
};

/// Holds a channel's latest reading, between the thread that reads and the one that samples.
class Latch {
 public:
  /// `clock` is the time of day, and `now` the same moment by a clock that is never set.
  void put(host::Reading reading, Basis basis, Time clock, Clock::time_point now);

  /// The latest reading that was taken on that basis. It is held after the first time, and stale
  /// once it is too old.
  host::Reading take(const DeviceSetup* setup, std::uint64_t definition, Clock::duration stale,
                     Clock::time_point now);

 private:
  struct Entry {
    host::Reading reading;
    Clock::time_point taken;
    Basis basis;
    bool is_new = false;
  };

  Entry latest_;
  Entry in_use_;
};

}  // namespace leafwise::ncap
