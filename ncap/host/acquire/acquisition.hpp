#pragma once

#include <map>
#include <utility>
#include <vector>

#include "ncap/host/acquire/connection.hpp"
#include "ncap/host/load/drivers.hpp"

namespace leafwise::ncap {

/// The raw readings of one moment.
struct Sample {
  /// The latest that a device gave, or else the clock's.
  Time time;
  /// By ChannelId. Those of channels that are not read stay missing.
  std::vector<host::Reading> readings;
  /// False where its readings were typed in, or are from a log without dates.
  bool is_dated = false;
};

/// The TEDS that a device has handed over for these channels.
struct SelfDescription {
  std::vector<ChannelId> channels;
  host::OwnTeds teds;
};

/// Reads a rig's devices in turn. A fault spoils only the readings of its own device.
class Acquisition {
 public:
  /// Reads the `wanted` channels, which must be sensors, and gives `typed` as the readings of
  /// others. A device is opened at the first sample, and only if it has a wanted channel.
  Acquisition(const Roles& roles, Drivers& drivers, const std::vector<ChannelId>& wanted,
              std::map<ChannelId, double> typed);

  Sample take();

  /// Whether a plugin's leaves have changed since the last call. The drivers then have the new
  /// ones.
  bool take_leaves_changed() { return std::exchange(leaves_changed_, false); }
  /// Those that are new since the last call. The last sample is as they describe it.
  std::vector<SelfDescription> take_descriptions() { return std::exchange(descriptions_, {}); }

 private:
  struct Source {
    /// All of the device's channels that have a driver, and those of them that are read.
    std::vector<ChannelId> channels;
    std::vector<ChannelId> wanted;
    Connection connection;
  };

  void revise(const Source& source, Revision revision);

  const Roles& roles_;
  Drivers& drivers_;
  std::map<ChannelId, double> typed_;
  std::vector<Source> sources_;
  bool leaves_changed_ = false;
  std::vector<SelfDescription> descriptions_;
};

}  // namespace leafwise::ncap
