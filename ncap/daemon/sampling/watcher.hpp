#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ncap/daemon/sampling/instrument_pool.hpp"
#include "ncap/daemon/sampling/sampler.hpp"
#include "ncap/daemon/sampling/selector.hpp"
#include "ncap/host/load/loader.hpp"

namespace leafwise::ncap {

/// Keeps the sampler in step with the rig's folder. It is for one thread, which calls poll() often.
class Watcher {
 public:
  static constexpr std::chrono::milliseconds interval{100};

  /// `plugin_folders` are searched after the rig's own.
  Watcher(const std::filesystem::path& rig, std::vector<std::filesystem::path> plugin_folders);

  /// Reads every file, but starts nothing. False if the rig's own is broken.
  bool read_rig(Diagnostics& diagnostics);
  const std::string& fix_name(const std::optional<std::string>& name) {
    return loader_.fix_name(name);
  }
  /// Then gives the devices a while to start. False if the rig cannot be assembled.
  bool open(Sampler& sampler, Diagnostics& diagnostics);
  /// Takes in what has changed, once the files have come to rest.
  void poll(Sampler& sampler);
  /// Reads every file now, and tries every faulty device again.
  void reload(Sampler& sampler);

  [[nodiscard]] const std::shared_ptr<const Findings>& findings() const { return findings_; }

 private:
  [[nodiscard]] std::uint64_t survey() const;
  void reread(bool forced);
  /// `patience` is for plugins to start, and again for their first readings.
  void take_in(Sampler& sampler, bool has_changed, Clock::duration patience);
  void select();
  void hand_over(const Timing& timing, Clock::duration patience);
  void report();

  PluginWatcher plugins_;
  InstrumentPool pool_{plugins_};
  Loader loader_;
  Selector selector_;
  Diagnostics left_out_;
  std::shared_ptr<const Configuration> running_;
  /// Those that were too slow to be waited for. Their first readings bring a sample.
  std::vector<std::shared_ptr<InstrumentThread>> awaited_;

  std::uint64_t surveyed_ = 0;
  /// How many polls in a row have found a change.
  int restless_ = 0;
  std::shared_ptr<const Findings> findings_;
};

}  // namespace leafwise::ncap
