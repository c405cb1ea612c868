#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "framework/measure/history.hpp"
#include "ncap/host/assemble/assembly.hpp"

namespace leafwise::ncap {

struct DeviceVersion;

/// One version of the rig's file that is sound on its own.
struct RigVersion {
  teds::Rig rig;
  std::string text;
  /// The text of each file that it imports, by its path.
  std::map<std::string, std::string> archives;
  Diagnostics warnings;
};

/// A version of each file that is in use.
struct Selection {
  std::shared_ptr<const RigVersion> rig;
  /// By file.
  std::map<std::string, std::shared_ptr<const DeviceVersion>> devices;

  bool operator==(const Selection&) const = default;
};

/// A rig as the daemon runs it from one change to the next. Once made, it never changes.
struct Configuration {
  struct Device {
    std::shared_ptr<const DeviceVersion> version;
    /// The id of its first channel. The others follow.
    ChannelId first = 0;
    /// The positions of the sensors that are read.
    std::vector<std::size_t> read;
    /// Its number for IEEE 1451.0, which it keeps while it is there.
    unsigned tim_id = 0;
  };

  /// It is whole only if `diagnostics` has no error. A role may be vacant, and a Correlation may
  /// name labels that start as one of those `absent`. `previous` may be null.
  Configuration(Selection chosen, const std::vector<std::string>& absent,
                const Configuration* previous);
  Configuration(const Configuration&) = delete;
  Configuration& operator=(const Configuration&) = delete;
  ~Configuration() = default;

  Selection selection;
  /// Counts from 1 in each run of the daemon.
  std::size_t number;
  Diagnostics diagnostics;
  RigFiles files;
  Roles roles;
  /// In the order of the files.
  std::vector<Device> devices;
  Drivers drivers;
  Assembly assembly;
  History::Channels definitions;

 private:
  void add_device(const std::shared_ptr<const DeviceVersion>& version);
  void number_devices(const Configuration* previous);

  unsigned last_tim_id_ = 0;
};

}  // namespace leafwise::ncap
