#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "ncap/daemon/sampling/instrument_thread.hpp"
#include "ncap/daemon/sampling/plugin_watcher.hpp"

namespace leafwise::ncap {

/// One version of a device that is sound on its own, and that its plugin has taken.
struct DeviceVersion {
  teds::Device device;
  /// Its TEDS, with all that it imports or that the device has told written out, and without
  /// passwords.
  std::string xml;
  Diagnostics warnings;
  /// For each channel, a digest of all that its value and leaves depend on.
  std::vector<std::uint64_t> definitions;
  /// These are null where it has no plugin.
  std::shared_ptr<const Plugin> plugin;
  std::shared_ptr<InstrumentThread> instrument;
  std::shared_ptr<const DeviceSetup> setup;
};

}  // namespace leafwise::ncap
