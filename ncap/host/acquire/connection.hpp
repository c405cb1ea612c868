#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "framework/host/reading.hpp"
#include "ncap/host/acquire/back_off.hpp"
#include "ncap/host/acquire/relay.hpp"

namespace leafwise::host {
class Device;
}

namespace leafwise::ncap {

/// What a device says of itself. Its readings hold only under the revision that they came with.
struct Revision {
  /// For each of its channels.
  std::vector<std::vector<host::PluginLeaf>> leaves;
  /// Of the channels that are read, if it carries its own.
  std::optional<host::OwnTeds> teds;

  bool operator==(const Revision&) const = default;
};

/// Reads one device, which it opens at the first sample. A faulty one is tried less and less often.
class Connection {
 public:
  /// With the plugin's numbers of all `channels`, and of the sensors among them that are `wanted`.
  Connection(std::shared_ptr<host::Device> device, std::vector<std::size_t> channels,
             std::vector<std::size_t> wanted);

  struct Answer {
    /// For the wanted channels. After a fault they are missing.
    std::vector<host::Reading> readings;
    /// With the first readings, and then whenever the plugin says that it has changed.
    std::optional<Revision> revision;
  };

  Answer read();
  /// Ends the pause after a fault.
  void retry() { back_off_ = {}; }

 private:
  std::shared_ptr<host::Device> device_;
  std::vector<std::size_t> channels_;
  std::vector<std::size_t> wanted_;
  std::vector<Relay> relays_;
  bool is_open_ = false;
  std::optional<std::uint64_t> revision_;
  BackOff back_off_;
  std::string fault_;
};

}  // namespace leafwise::ncap
