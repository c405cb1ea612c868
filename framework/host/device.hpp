#pragma once

// The host's whole view of a plugin's device: block-wise, and in plain data, so that a child
// process can serve it as well as a loaded library. plugin.h says what each call means.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "framework/host/reading.hpp"
#include "leafwise/plugin.h"

namespace leafwise::host {

/// Names and values, in the order in which they were written.
using Settings = std::vector<std::pair<std::string, std::string>>;

struct DeviceConfig {
  std::string name;
  std::string manufacturer;
  std::string model;
  std::string serial;
  std::string folder;
  Settings settings;
};

struct ChannelConfig {
  std::string name;
  std::string unit;
  Settings settings;
  /// Names and units.
  Settings inputs;
  /// The upper end of the range that the TEDS pins, or 0.
  double range = 0;
};

struct ChannelHandle {
  std::size_t index;
  ChannelKind kind;
  bool reports_range = false;
};

struct Samples {
  /// Sample by sample, and in each the connected channels in order.
  std::vector<Reading> readings;
  std::uint64_t revision = 0;
};

/// A fault of the plugin, its device or its settings throws a DeviceError.
class Device {
 public:
  virtual ~Device() = default;

  virtual ChannelHandle add_channel(const ChannelConfig& config) = 0;
  virtual std::vector<PluginLeaf> leaves(std::size_t channel) = 0;
  virtual void uncertainty(std::size_t channel, const std::string& label,
                           const leafwise_block& block, double* components) const = 0;
  virtual void evaluate(std::size_t channel, const leafwise_block& block, double* output,
                        double* const* sensitivities) const = 0;

  /// The device stays connected until it is destroyed.
  virtual void connect(std::span<const std::size_t> channels) = 0;
  virtual Samples read(std::size_t samples) = 0;
  /// After a read. Nothing unless the device carries its own.
  virtual std::optional<OwnTeds> teds() = 0;
};

class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace leafwise::host
