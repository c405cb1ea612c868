#pragma once

// What the daemon has to do with the operating system and its service manager.

#include <chrono>
#include <string_view>

namespace leafwise::ncap {

/// Before any thread is started, so that signals come to await_signal() alone. It also makes a
/// closed pipe and a file that is too large into errors, and allows as many files as it may.
void prepare_process();

enum class Signal { none, reload, stop };

Signal await_signal(std::chrono::milliseconds longest);

/// Such as "READY=1", by the protocol of sd_notify(3). Without a manager it does nothing.
void tell_service_manager(std::string_view state);

}  // namespace leafwise::ncap
