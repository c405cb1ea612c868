#pragma once

// The calls of host::Device as bytes. Both ends are of one build, so there are no versions.
//
// A request is the call, the number of a device, and the arguments. A reply is the message of a
// failure, which is empty after a success, and then the results. A process speaks first, with its
// PluginInfo.

#include <cereal/archives/binary.hpp>
#include <cereal/types/chrono.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>

#include "framework/host/device.hpp"
#include "framework/host/library.hpp"
#include "ncap/host/acquire/block.hpp"

namespace cereal {

template <class Archive>
void serialize(Archive& archive, leafwise::Warning& x) {
  archive(x.code, x.message);
}
template <class Archive>
std::string save_minimal(const Archive& /*archive*/, const leafwise::Identity& x) {
  return x.text();
}
template <class Archive>
void load_minimal(const Archive& /*archive*/, leafwise::Identity& x, const std::string& text) {
  x = leafwise::Identity::parse(text);
}
template <class Archive>
void serialize(Archive& archive, leafwise::Leaf& x) {
  archive(x.label, x.identity, x.distribution, x.dof, x.bound_factor, x.persistence, x.ensemble,
          x.estimate, x.unit);
}
template <class Archive>
void serialize(Archive& archive, leafwise::host::PluginLeaf& x) {
  archive(x.leaf, x.owner, x.converter, x.range, x.standard, x.only_rounding, x.in_reading,
          x.correlations);
}
template <class Archive>
void serialize(Archive& archive, leafwise::host::Reading& x) {
  archive(x.value, x.status, x.reason, x.range, x.time, x.held, x.replayed, x.components,
          x.warnings, x.lifetime, x.dropped, x.relayed.result, x.relayed.leaves, x.relayed.scale);
}
template <class Archive>
void serialize(Archive& archive, leafwise::host::Samples& x) {
  archive(x.readings, x.revision);
}
template <class Archive>
void serialize(Archive& archive, leafwise::host::ChannelHandle& x) {
  archive(x.index, x.kind, x.reports_range);
}
template <class Archive>
void serialize(Archive& archive, leafwise::host::SettingInfo& x) {
  archive(x.name, x.on_source, x.shared);
}
template <class Archive>
void serialize(Archive& archive, leafwise::host::PluginInfo& x) {
  archive(x.name, x.version, x.settings, x.has_teds);
}
template <class Archive>
void serialize(Archive& archive, leafwise::host::DeviceConfig& x) {
  archive(x.name, x.manufacturer, x.model, x.serial, x.folder, x.settings);
}
template <class Archive>
void serialize(Archive& archive, leafwise::host::ChannelConfig& x) {
  archive(x.name, x.unit, x.settings, x.inputs, x.range);
}
template <class Archive>
void serialize(Archive& archive, leafwise::ncap::Block& x) {
  archive(x.rows, x.readings, x.ranges, x.inputs, x.deviations);
}

}  // namespace cereal

namespace leafwise::ncap {

enum class Call : std::uint8_t {
  create,
  destroy,
  add_channel,
  leaves,
  uncertainty,
  evaluate,
  connect,
  read,
  teds
};

template <class... Values>
std::string pack(const Values&... values) {
  std::ostringstream bytes;
  cereal::BinaryOutputArchive archive(bytes);
  archive(values...);
  return std::move(bytes).str();
}

class Unpacker {
 public:
  explicit Unpacker(std::string bytes) : bytes_(std::move(bytes)) {}

  template <class Value>
  Value take() {
    Value value{};
    try {
      archive_(value);
    } catch (const std::exception&) {
      throw host::DeviceError("the plugin has damaged its process; tell its author");
    }
    return value;
  }

 private:
  std::istringstream bytes_;
  cereal::BinaryInputArchive archive_{bytes_};
};

/// The result in a reply. Throws its failure as a DeviceError.
template <class Value>
Value result_of(std::string reply) {
  Unpacker in(std::move(reply));
  if (const auto failure = in.take<std::string>(); !failure.empty()) {
    throw host::DeviceError(failure);
  }
  if constexpr (!std::is_void_v<Value>) {
    return in.take<Value>();
  }
}

}  // namespace leafwise::ncap
