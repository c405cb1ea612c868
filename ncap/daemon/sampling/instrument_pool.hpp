#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "ncap/daemon/sampling/instrument_thread.hpp"

namespace leafwise::ncap {

/// All instruments, from their start to their end. One that a changed file can still use goes on
/// undisturbed.
class InstrumentPool {
 public:
  InstrumentPool() = default;
  InstrumentPool(const InstrumentPool&) = delete;
  InstrumentPool& operator=(const InstrumentPool&) = delete;
  ~InstrumentPool();

  /// One that could not be set up gives way to a new one, ever later.
  std::shared_ptr<InstrumentThread> instrument_for(Plugin& plugin, const teds::Device& device);
  /// Whether asking for this one again would give a new one.
  [[nodiscard]] bool would_replace(const InstrumentThread& instrument) const;
  /// Whether one that was made after that time is still being set up.
  [[nodiscard]] bool is_starting_since(Clock::time_point time) const;
  /// Ends every pause after a fault.
  void retry();

  /// Stops all others, and sees to it that they hold no hardware.
  void keep_only(const std::set<const InstrumentThread*>& kept);
  /// Once no sample needs those that were stopped.
  void clear_away();

 private:
  struct Member {
    std::shared_ptr<InstrumentThread> instrument;
    Clock::time_point begun;
    /// Counts each start as a failure, as it matters only if it was one.
    BackOff back_off;
  };

  void stop_others(const std::set<const InstrumentThread*>& kept, Clock::duration patience);

  std::map<std::uint64_t, Member> members_;
  std::vector<std::shared_ptr<InstrumentThread>> stopped_;
};

}  // namespace leafwise::ncap
