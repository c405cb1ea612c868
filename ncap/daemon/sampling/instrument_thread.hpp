#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <thread>
#include <vector>

#include "ncap/daemon/sampling/latch.hpp"
#include "ncap/daemon/sampling/timing.hpp"
#include "ncap/host/load/description.hpp"

namespace leafwise::ncap {

class ChildDevice;
class PluginProcess;

struct InstrumentState {
  /// 0 while it is not running.
  int process = 0;
  std::uint64_t restarts = 0;
  /// Why its modules are out of service, or nothing.
  std::string module_fault;
};

/// A device at work: a thread that reads it through a plugin's process, at its own pace.
class InstrumentThread final : public Instrument {
 public:
  /// Sets the device up in the background, but opens no hardware until channels are wanted.
  InstrumentThread(const Plugin& plugin, const teds::Device& device, const ChannelConfigs& channels,
                   std::shared_ptr<PluginProcess> process);
  InstrumentThread(const InstrumentThread&) = delete;
  InstrumentThread& operator=(const InstrumentThread&) = delete;
  ~InstrumentThread() override;

  /// Equal where one instrument can stand for the other.
  static std::uint64_t digest_of(const Plugin& plugin, const teds::Device& device);
  [[nodiscard]] std::uint64_t digest() const { return digest_; }

  [[nodiscard]] std::shared_ptr<const DeviceSetup> setup() const override;
  [[nodiscard]] InstrumentState state() const;

  struct Order {
    /// The sensors to read.
    std::vector<std::size_t> channels;
    /// Of all channels, as in DeviceVersion.
    std::vector<std::uint64_t> definitions;

    bool operator==(const Order&) const = default;
  };

  /// From now on. If that is another order than before, it says so and reads at once.
  bool want(Order order, const Timing& timing);
  /// Whether it has read what is wanted, or failed to, by then.
  bool await_answer(Clock::time_point deadline);
  /// Ends the pause after a fault.
  void retry();

  /// Has it read for the sample at `tick`.
  void schedule(Clock::time_point tick, const Timing& timing);
  /// Waits for those readings, unless the device is known to be slow.
  void await_readings(Clock::time_point tick, Clock::time_point deadline);
  /// Fills in those channels, as Latch::take() does.
  void take(const DeviceSetup* setup, std::span<const std::uint64_t> definitions,
            std::span<const std::size_t> channels, std::span<host::Reading> readings);

  // The end comes in steps: stop, so that the device is disconnected in good order; free the
  // hardware in any case; and end the modules, once no sample needs them.
  void stop();
  bool await_stopped(Clock::time_point deadline);
  void free_hardware();
  void end_modules();

 private:
  void run(const std::string& plugin, const ChannelConfigs& channels);
  void read_as_scheduled(std::unique_lock<std::mutex>& lock);
  /// Gives false if it is to stop.
  bool await_work(std::unique_lock<std::mutex>& lock);
  void lose_modules() override;

  std::uint64_t digest_;
  std::shared_ptr<ChildDevice> sensors_;
  /// Modules have a process to themselves, where they never wait for hardware.
  std::shared_ptr<ChildDevice> modules_;

  mutable std::mutex mutex_;
  std::condition_variable work_;
  std::condition_variable progress_;
  /// The one that the latches' readings came with.
  std::shared_ptr<const DeviceSetup> published_;
  std::vector<Latch> latches_;
  Order wanted_;
  Order answered_;
  Timing timing_;
  Clock::time_point due_;
  /// The ticks of the last readings that were begun, and that were finished.
  Clock::time_point begun_;
  Clock::time_point finished_;
  Clock::duration duration_{};
  bool has_sensors_ = false;
  bool retries_ = false;
  bool is_stopping_ = false;
  bool has_stopped_ = false;
  std::thread thread_;
};

/// Null for a device without a plugin.
inline InstrumentThread* thread_of(const DeviceVersion& version) {
  return dynamic_cast<InstrumentThread*>(version.instrument.get());
}

}  // namespace leafwise::ncap
