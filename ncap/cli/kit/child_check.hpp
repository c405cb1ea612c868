#pragma once

#include <functional>
#include <string>

namespace leafwise::ncap {

struct ChildFault {
  /// What it threw, or how it crashed or hung. Empty if all went well.
  std::string cause;
  /// It threw a std::exception, as a plugin may.
  bool is_refusal = false;
};

/// Runs `work` in a fork of this process, which must have no other thread.
ChildFault fault_in_child(unsigned seconds, const std::function<void()>& work);

}  // namespace leafwise::ncap
