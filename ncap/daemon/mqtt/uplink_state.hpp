#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "common/mqtt/broker.hpp"

namespace leafwise::ncap {

struct UplinkSettings {
  mqtt::Broker broker;
  /// In the topics of IEEE 1451.1.6.
  std::string location = "leafwise";
  /// How many results may wait.
  std::size_t queue = 100'000;

  bool operator==(const UplinkSettings&) const = default;
};

struct UplinkState {
  /// Without any secret.
  std::string broker;
  bool is_connected = false;
  // Each says what is wrong, or nothing.
  std::string connection_fault;
  std::string refusal;
  std::string twin;
  std::string outbox_fault;
  std::string oversized;
  // Results.
  std::uint64_t waiting = 0;
  std::uint64_t delivered = 0;
  std::uint64_t dropped = 0;
  /// Messages to this host that were malformed.
  std::uint64_t rejected = 0;

  [[nodiscard]] std::vector<std::string> faults() const {
    std::vector<std::string> all{connection_fault, refusal, twin, outbox_fault, oversized};
    std::erase(all, "");
    return all;
  }
};

}  // namespace leafwise::ncap
