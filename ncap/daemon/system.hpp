#pragma once

// What the daemon has to do with the operating system and its service manager.

#include <chrono>
#include <csignal>
#include <string_view>

namespace leafwise::ncap {

/// Before any thread is started, so that signals come to await_signal() alone. It also makes a
/// closed pipe and a file that is too large into errors, and allows as many files as it may.
void prepare_process();

enum class Signal { none, reload, stop };

Signal await_signal(std::chrono::milliseconds longest);

/// While it lives, a signal that would end the program waits, so that work can be cleared away. A
/// file that is too large is an error from then on.
class DeferredStop {
 public:
  DeferredStop();
  DeferredStop(const DeferredStop&) = delete;
  DeferredStop& operator=(const DeferredStop&) = delete;
  ~DeferredStop();

  [[nodiscard]] bool is_asked_for() const;

 private:
  sigset_t deferred_;
  sigset_t blocked_before_{};
};

/// Such as "READY=1", by the protocol of sd_notify(3). Without a manager it does nothing.
void tell_service_manager(std::string_view state);

}  // namespace leafwise::ncap
