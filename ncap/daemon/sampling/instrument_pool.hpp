#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "ncap/daemon/sampling/instrument_thread.hpp"
#include "ncap/daemon/sampling/plugin_watcher.hpp"

namespace leafwise::ncap {

/// All instruments, from their start to their end. One that a changed file can still use goes on
/// undisturbed.
class InstrumentPool final : public PluginRunner {
 public:
  explicit InstrumentPool(PluginWatcher& plugins) : plugins_(plugins) {}
  InstrumentPool(const InstrumentPool&) = delete;
  InstrumentPool& operator=(const InstrumentPool&) = delete;
  ~InstrumentPool() override;

  const PluginOffer& offer(const std::string& name) override { return plugins_.offer(name); }
  /// One that could not be set up gives way to a new one, ever later.
  std::shared_ptr<Instrument> instrument_for(const Plugin& plugin, const teds::Device& device,
                                             const ChannelConfigs& channels) override;
  [[nodiscard]] bool would_replace(const Instrument& instrument) const override;
  /// Whether one that was made after that time is still being set up.
  [[nodiscard]] bool is_starting_since(Clock::time_point time) const;
  /// Ends every pause after a fault.
  void retry();

  /// Stops all others, and sees to it that after `patience` they hold no hardware.
  void keep_only(const std::set<const Instrument*>& kept, Clock::duration patience);
  /// Once no sample needs those that were stopped.
  void clear_away();

 private:
  struct Member {
    std::shared_ptr<InstrumentThread> instrument;
    Clock::time_point begun;
    /// Counts each start as a failure, as it matters only if it was one.
    BackOff back_off;
  };

  /// Devices with one value of a shared setting, such as an address, get one process.
  std::shared_ptr<PluginProcess> process_for(const Plugin& plugin, const teds::Device& device);

  PluginWatcher& plugins_;
  std::map<std::pair<const LibraryImage*, std::string>, std::weak_ptr<PluginProcess>> shared_;
  std::map<std::uint64_t, Member> members_;
  std::vector<std::shared_ptr<InstrumentThread>> stopped_;
};

}  // namespace leafwise::ncap
