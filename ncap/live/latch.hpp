#pragma once

#include <memory>
#include <string_view>

#include "framework/host/reading.hpp"
#include "ncap/isolation/frames.hpp"

namespace leafwise::ncap {

struct Knowledge;

inline constexpr std::string_view too_old =
    "its last reading is too old; check the device, or raise the setting \"stale\"";

/// Holds a channel's latest reading, between the thread that reads and the one that samples.
class Latch {
 public:
  /// `knowledge` is what the device said of itself when it gave the reading.
  void put(host::Reading reading, std::shared_ptr<const Knowledge> knowledge);

  /// The latest reading that fits a tree which was assembled from that `knowledge`. It is held
  /// after the first time, and stale once it is too old.
  host::Reading take(const Knowledge* knowledge, Clock::duration stale);

 private:
  struct Entry {
    host::Reading reading;
    Clock::time_point taken;
    std::shared_ptr<const Knowledge> knowledge;
    bool is_new = false;

    [[nodiscard]] bool fits(const Knowledge* assembled) const {
      return reading.time && (reading.status >= Status::overload || knowledge.get() == assembled);
    }
  };

  Entry latest_;
  Entry in_use_;
};

}  // namespace leafwise::ncap
