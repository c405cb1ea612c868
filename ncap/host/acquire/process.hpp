#pragma once

#include <sys/types.h>

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string>

#include "common/text/descriptor.hpp"
#include "framework/host/device.hpp"
#include "framework/host/library.hpp"
#include "ncap/host/acquire/back_off.hpp"
#include "ncap/host/acquire/frames.hpp"

namespace leafwise::ncap {

/// From now on every child runs the leafwise-plugin-host that is installed now, even after an
/// upgrade. Call it before any child is started.
void hold_plugin_host();

/// A library's bytes as they were at one moment, in memory. A process that is started again runs
/// the same code, whatever has become of the file.
struct LibraryImage {
  /// Refuses a file that cannot be read.
  explicit LibraryImage(std::filesystem::path file);

  std::filesystem::path path;
  Descriptor bytes;
  /// Tells one build from another.
  std::string digest;
};

/// The process has crashed or hung, as against a call that the plugin refused.
class ProcessFault : public host::DeviceError {
 public:
  using DeviceError::DeviceError;
};

/// A child process that runs one library, and is started again, ever later, when it fails.
///
/// Its devices take turns in the order in which they ask: start(), call(), reap() and retry() need
/// the lock.
class PluginProcess {
 public:
  explicit PluginProcess(std::shared_ptr<const LibraryImage> image) : image_(std::move(image)) {}
  PluginProcess(const PluginProcess&) = delete;
  PluginProcess& operator=(const PluginProcess&) = delete;
  ~PluginProcess() { reap(); }

  void lock();
  void unlock();

  /// Unless it is running. Throws a ProcessFault if it fails, or has failed too lately.
  void start();
  /// Ends the process, and throws a ProcessFault, if no reply comes in time.
  std::string call(const std::string& request, Clock::duration timeout);
  /// Ends the process, and gives its wait status.
  int reap();
  /// Ends the pause after a failure.
  void retry() { back_off_ = {}; }
  /// After start().
  [[nodiscard]] const host::PluginInfo& info() const { return info_; }

  // From any thread.

  /// When the last user leaves, the process is killed, even in the midst of a call.
  void join() { ++users_; }
  void leave();
  [[nodiscard]] bool has_users() const { return users_ > 0; }

  /// 0 while it is not running.
  [[nodiscard]] pid_t id() const { return id_; }
  /// How often it has been started.
  [[nodiscard]] std::uint64_t generation() const { return generation_; }
  [[nodiscard]] const std::shared_ptr<const LibraryImage>& image() const { return image_; }

 private:
  void spawn();

  [[noreturn]] void fail(const std::string& cause);
  [[nodiscard]] std::string explain(Transfer transfer, Clock::duration timeout);

  std::shared_ptr<const LibraryImage> image_;
  std::atomic<int> users_ = 0;
  std::atomic<pid_t> id_ = 0;
  std::atomic<std::uint64_t> generation_ = 0;

  /// For the turns, and so that nobody signals an id that has been reaped.
  std::mutex mutex_;
  std::condition_variable turn_ended_;
  std::uint64_t next_ticket_ = 0;
  std::uint64_t turn_ = 0;

  Descriptor socket_;
  host::PluginInfo info_;
  Clock::time_point started_;
  BackOff back_off_;
  std::string fault_;
};

}  // namespace leafwise::ncap
