#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ncap/host/acquire/back_off.hpp"
#include "ncap/host/acquire/relay.hpp"

namespace leafwise::host {
class Device;
struct ChannelConfig;
}  // namespace leafwise::host

namespace leafwise::ncap {

/// The plugin's side of one channel.
struct Driver {
  std::shared_ptr<host::Device> device;
  std::size_t index = 0;
  host::ChannelKind kind = host::ChannelKind::sensor;
  bool reports_range = false;
  std::vector<host::PluginLeaf> leaves;
  /// Its name and version.
  std::string plugin;

  [[nodiscard]] bool is_module() const { return kind != host::ChannelKind::sensor; }
};

/// A channel has none if it has no plugin, is not needed, or its plugin refused it.
using Drivers = std::vector<std::optional<Driver>>;

/// Null for a channel that the plugin is not told of.
using ChannelConfigs = std::vector<std::shared_ptr<const host::ChannelConfig>>;

/// What a plugin has said of a device. Its channels are in the order of the TEDS. A reading holds
/// only under the setup that it came with.
struct DeviceSetup {
  /// Why it did not take the device at all, or nothing.
  std::string fault;
  Drivers drivers;
  /// For each channel: why the plugin did not take it, or nothing.
  std::vector<std::string> refusals;
  /// The device's own TEDS, and the channels that they describe.
  std::optional<host::OwnTeds> teds;
  std::vector<std::size_t> described;
};

/// A device in the hands of its plugin, in this process or in another. It is opened at the first
/// reading, and a faulty one is tried less and less often.
class Instrument {
 public:
  virtual ~Instrument() = default;

  /// Gives the plugin's device, or throws a host::DeviceError.
  using Create = std::function<std::shared_ptr<host::Device>()>;
  /// Touches no hardware. Modules get a device of their own if there is a way to create one.
  void set_up(const std::string& plugin, const ChannelConfigs& channels, const Create& device,
              const Create& for_modules = {});
  /// Null until it is set up. It is replaced when a reading brings new leaves or a new TEDS.
  [[nodiscard]] virtual std::shared_ptr<const DeviceSetup> setup() const { return setup_; }

  /// One reading for each of those sensors. After a fault they are missing. Before other sensors
  /// are read, the device must have been closed.
  std::vector<host::Reading> read(const std::vector<std::size_t>& sensors);

 protected:
  void end_pause() { back_off_ = {}; }
  /// The leaves of a module have changed, and its own device cannot know.
  virtual void lose_modules() {}

 private:
  void connect();
  void revise_setup();

  std::shared_ptr<const DeviceSetup> setup_;
  std::shared_ptr<host::Device> device_;
  std::vector<std::size_t> sensors_;
  std::vector<Relay> relays_;
  bool is_open_ = false;
  std::optional<std::uint64_t> revision_;
  BackOff back_off_;
  std::string fault_;
};

}  // namespace leafwise::ncap
