#pragma once

#include <algorithm>
#include <chrono>

#include "common/text/time.hpp"

namespace leafwise::ncap {

struct Timing {
  Clock::duration period = std::chrono::seconds(1);
  /// The age at which a reading is too old.
  Clock::duration stale = std::chrono::seconds(3);
  /// How long a plugin may take over a call before it counts as hung.
  Clock::duration timeout = std::chrono::seconds(10);

  /// How long a sample waits for its readings. A device that needs longer is asked ahead of time.
  [[nodiscard]] Clock::duration grace() const {
    return std::min<Clock::duration>(period / 2, std::chrono::milliseconds(50));
  }
  /// How long the modules of one device may take in a sample.
  [[nodiscard]] Clock::duration allowance() const {
    return std::clamp<Clock::duration>(period / 2, std::chrono::milliseconds(250),
                                       std::chrono::seconds(2));
  }

  bool operator==(const Timing&) const = default;
};

}  // namespace leafwise::ncap
