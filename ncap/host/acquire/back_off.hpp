#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>

#include "common/text/time.hpp"

namespace leafwise::ncap {

/// When to try a faulty device again: twice at once, and then after 0.25 s, doubling up to 30 s.
class BackOff {
 public:
  [[nodiscard]] bool allows(Clock::time_point now) const { return now >= next_; }
  void succeed() { *this = {}; }
  void fail(Clock::time_point now) {
    failures_ = std::min(failures_ + 1, 100);
    const std::chrono::duration<double> pause(
        failures_ < 3 ? 0 : std::min(std::ldexp(0.25, failures_ - 3), 30.0));
    next_ = now + std::chrono::duration_cast<Clock::duration>(pause);
  }

 private:
  int failures_ = 0;
  Clock::time_point next_;
};

}  // namespace leafwise::ncap
