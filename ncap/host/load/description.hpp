#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "ncap/host/acquire/plugin_runner.hpp"
#include "ncap/host/load/roles.hpp"

namespace leafwise::ncap {

enum class Loading {
  /// For a measurement now. Every file counts, even with errors, so that one run reports them all.
  /// Only what the results need is started, and every role must be offered.
  once,
  /// For a daemon. A file counts only while it is sound, every device is started, and a role may be
  /// vacant for a while.
  continuous
};

struct RigVersion {
  teds::Rig rig;
  Diagnostics diagnostics;
  /// For continuous loading: its text, and by their paths that of the files that it imports.
  std::string text;
  std::map<std::string, std::string> archives;
};

struct DeviceVersion {
  std::shared_ptr<const teds::Device> device;
  Diagnostics diagnostics;
  /// These are null where no plugin has been started for it.
  std::shared_ptr<const Plugin> plugin;
  std::shared_ptr<Instrument> instrument;
  std::shared_ptr<const DeviceSetup> setup;

  // For continuous loading.

  /// Its TEDS, with all that it imports or that the device has told written out, and without
  /// passwords.
  std::string xml;
  /// For each channel, a digest of all that its value and leaves depend on.
  std::vector<std::uint64_t> definitions;
};

/// A version of each file that is in use.
struct Selection {
  std::shared_ptr<const RigVersion> rig;
  /// By file.
  std::map<std::string, std::shared_ptr<const DeviceVersion>> devices;

  bool operator==(const Selection&) const = default;
};

/// Versions of files, checked against each other. It is whole only if `diagnostics` has no error.
struct RigDescription {
  struct Device {
    std::shared_ptr<const DeviceVersion> version;
    /// The id of its first channel. The others follow.
    ChannelId first = 0;
    /// The positions of the sensors that the rig needs.
    std::vector<std::size_t> read;
    /// Its number for IEEE 1451.0, if a daemon has given it one.
    unsigned tim_id = 0;
  };

  RigDescription(Selection chosen, Loading loading);

  Selection selection;
  Diagnostics diagnostics;
  const teds::Rig& rig;
  /// In the order of their files' names.
  std::vector<Device> devices;
  /// Those of the versions, but that a pending channel has the unit that its role is asked for in.
  DeviceSheets sheets;
  Roles roles;
  /// By ChannelId.
  Drivers drivers;

 private:
  DeviceSheets take_devices();
  void take_drivers(Device& device, Loading loading);
};

}  // namespace leafwise::ncap
