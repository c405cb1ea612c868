#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ncap/host/acquire/block.hpp"
#include "ncap/host/acquire/process.hpp"

namespace leafwise::ncap {

/// A device in a plugin's process. When that is started again, the device is set up again.
///
/// A sensor's components come with its readings. A module is evaluated in the midst of a sample,
/// so it has only an allowance of time in each. One that overruns it or crashes is taken out of
/// service: its calls then fail at once, until revive() has seen it answer in time.
class ChildDevice final : public host::Device {
 public:
  /// Starts nothing yet.
  ChildDevice(std::shared_ptr<PluginProcess> process, host::DeviceConfig config);
  ChildDevice(const ChildDevice&) = delete;
  ChildDevice& operator=(const ChildDevice&) = delete;
  ~ChildDevice() override { abandon(); }

  /// Creates the device, unless that has been done.
  void open();
  /// Disconnects and destroys it, until the next call.
  void close() noexcept;
  /// For good, and with its process unless that serves other devices too.
  void dismiss();

  host::ChannelHandle add_channel(const host::ChannelConfig& config) override;
  std::vector<host::PluginLeaf> leaves(std::size_t channel) override;
  void uncertainty(std::size_t channel, const std::string& label, const leafwise_block& block,
                   double* components) const override;
  void evaluate(std::size_t channel, const leafwise_block& block, double* output,
                double* const* sensitivities) const override;
  void connect(std::span<const std::size_t> channels) override;
  host::Samples read(std::size_t samples) override;
  std::optional<host::OwnTeds> teds() override;

  /// Ends the pause after a failure of its process.
  void retry();
  /// Tries modules that are out of service on the inputs that they last got. It may take long.
  void revive();

  // From any thread.

  /// Before each sample. `timeout` is for the calls that are no module's.
  void allow(Clock::duration for_modules, Clock::duration timeout);
  /// Takes the modules out of service for good.
  void withdraw(const std::string& reason);
  /// Why they are out of service, or nothing.
  [[nodiscard]] std::string fault() const;
  /// Kills the process, unless it serves other devices too.
  void abandon();
  [[nodiscard]] const PluginProcess& process() const { return *process_; }

 private:
  struct Channel {
    std::size_t inputs = 0;
    std::vector<std::string> labels;
  };

  // These need the process's lock.
  void set_up();
  [[nodiscard]] bool is_set_up() const;
  [[nodiscard]] std::string call(const std::string& request) const;
  void open_hardware();

  [[nodiscard]] Block copy_of(std::size_t channel, const leafwise_block& block) const;
  [[nodiscard]] std::string compute(std::size_t channel, Block block,
                                    const std::string& request) const;

  std::shared_ptr<PluginProcess> process_;
  std::atomic<bool> is_abandoned_ = false;
  std::atomic<Clock::duration> timeout_{std::chrono::seconds(10)};
  std::uint64_t number_;
  host::DeviceConfig config_;
  /// Each request for a channel, and the reply that it must get again.
  std::vector<std::pair<std::string, std::string>> additions_;
  std::map<std::size_t, Channel> channels_;
  std::vector<std::size_t> wanted_;
  /// Of the process in which it is set up, or 0.
  std::uint64_t generation_ = 0;
  bool is_connected_ = false;

  mutable std::mutex service_mutex_;
  Clock::duration allowance_ = std::chrono::seconds(1);
  mutable Clock::duration spent_{};
  mutable std::string fault_;
  bool is_withdrawn_ = false;
  mutable std::map<std::size_t, Block> withheld_;
};

}  // namespace leafwise::ncap
