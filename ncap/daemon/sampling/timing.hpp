#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>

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
  /// A slow device is asked so much earlier, and its reading is young when the sample is taken.
  [[nodiscard]] Clock::duration lead(Clock::duration to_read) const {
    return to_read > grace() ? to_read * 6 / 5 : Clock::duration();
  }
  /// How long the modules of one device may take in a sample.
  [[nodiscard]] Clock::duration allowance() const {
    return std::clamp<Clock::duration>(period / 2, std::chrono::milliseconds(250),
                                       std::chrono::seconds(2));
  }

  bool operator==(const Timing&) const = default;
};

/// When samples are due. One that is late shifts none of the later ones.
struct Ticker {
  Clock::time_point next;
  /// How many have been left out, since the one before was not finished.
  std::uint64_t skipped = 0;

  /// After the sample that was due.
  void advance(Clock::time_point now, Clock::duration period) {
    const auto missed = (now - next) / period;
    skipped += static_cast<std::uint64_t>(missed);
    next += (missed + 1) * period;
  }
};

/// For how long samples have been taken. Setting the clock does not change it.
struct Stopwatch {
  Clock::time_point last;
  Clock::duration running{};

  /// At each sample. A long pause adds little, since a virtual machine's steady clock may jump too.
  void advance(Clock::time_point now, Clock::duration period) {
    running += std::min<Clock::duration>(now - last, (2 * period) + std::chrono::seconds(1));
    last = now;
  }
};

}  // namespace leafwise::ncap
