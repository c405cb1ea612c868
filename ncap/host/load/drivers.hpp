#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "framework/host/reading.hpp"
#include "ncap/host/load/roles.hpp"

namespace leafwise::host {
class Catalogue;
class Device;
struct ChannelConfig;
}  // namespace leafwise::host

namespace leafwise::ncap {

/// The plugin's side of one channel.
struct Driver {
  /// Shared by the channels of one device.
  std::shared_ptr<host::Device> device;
  std::size_t index = 0;
  host::ChannelKind kind = host::ChannelKind::sensor;
  bool reports_range = false;
  std::vector<host::PluginLeaf> leaves;
  /// Its name and version.
  std::string plugin;

  [[nodiscard]] bool is_module() const { return kind != host::ChannelKind::sensor; }
};

/// Adds the channel to the device. The driver still lacks its `device` and `plugin`.
Driver add_channel(host::Device& device, const host::ChannelConfig& config);
void report_refused_source(const teds::Channel& channel, const std::string& refusal,
                           Diagnostics& diagnostics);

/// By ChannelId. A channel has none if it has no plugin, is not needed, or its plugin refused it.
using Drivers = std::vector<std::optional<Driver>>;

/// Loads the plugins that the rig needs, and no others. Touches no hardware.
Drivers create_drivers(const Roles& roles, host::Catalogue& catalogue, Diagnostics& diagnostics);

/// For a channel that is no plugin's module. Its reading may be exact where a user believes that an
/// Input corrects it.
void check_inputs_are_used(const teds::Channel& channel, Diagnostics& diagnostics);

}  // namespace leafwise::ncap
