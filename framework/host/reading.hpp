#pragma once

// What a plugin tells its host. plugin.h says what each field means.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/text/time.hpp"
#include "framework/measure/estimate.hpp"

namespace leafwise::host {

enum class ChannelKind { sensor, module, linear_module };

struct PluginLeaf {
  enum class Owner { channel, converter, global };

  /// With the plugin's own label, and the identity and ensemble that it gave, if any.
  Leaf leaf;
  Owner owner = Owner::channel;
  std::string converter;
  double range = 0;
  double standard = 0;
  bool only_rounding = false;
  bool in_reading = false;
  /// The index of another leaf of the channel, and r.
  std::vector<std::pair<std::size_t, double>> correlations;

  bool operator==(const PluginLeaf&) const = default;
};

/// The bytes of each TEDS that a device carries.
using OwnTeds = std::vector<std::vector<std::uint8_t>>;

struct Relayed {
  std::string result;
  std::string leaves;
  double scale = 1;

  bool operator==(const Relayed&) const = default;
};

struct Reading {
  double value = no_value;
  Status status = Status::missing;
  std::string reason;
  double range = 0;
  std::optional<Time> time;
  bool held = false;
  bool replayed = false;
  std::vector<double> components;
  std::vector<Warning> warnings;
  Time::duration lifetime{};
  std::uint64_t dropped = 0;
  Relayed relayed;
  /// What the host has made of those messages: components, channels and origins.
  std::shared_ptr<const Estimate> provenance;
};

}  // namespace leafwise::host
