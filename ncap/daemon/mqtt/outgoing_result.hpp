#pragma once

#include <cstdint>
#include <memory>

#include "common/mqtt/client.hpp"

namespace leafwise::ncap {

/// A result on its way to the broker.
struct OutgoingResult {
  /// Gives their order, also over a restart.
  std::uint64_t number = 0;
  mqtt::Message result;
  /// It goes first, unless this connection has had it. It is shared for as long as it holds.
  std::shared_ptr<const mqtt::Message> leaves;
};

}  // namespace leafwise::ncap
