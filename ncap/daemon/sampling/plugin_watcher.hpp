#pragma once

// The daemon's plugins. It maps none of them itself.

#include <filesystem>
#include <future>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "common/text/time.hpp"
#include "framework/host/catalogue.hpp"
#include "ncap/host/acquire/plugin_runner.hpp"

namespace leafwise::ncap {

class PluginProcess;

/// Follows the plugins' files, and tries each new one in a process of its own.
class PluginWatcher {
 public:
  explicit PluginWatcher(std::vector<std::filesystem::path> folders);

  /// Changes with any library in the folders.
  [[nodiscard]] std::uint64_t stamp() const;
  /// Looks at the folders again, and forgets the plugins that nobody has asked for since.
  void rescan(bool retries);

  [[nodiscard]] bool has_file(const std::string& name) const { return catalogue_.has(name); }
  /// It never waits: ask again until the trial is over.
  const PluginOffer& offer(const std::string& name);
  /// Whether a trial that began after that time is still running.
  [[nodiscard]] bool is_trying_since(Clock::time_point time) const;

 private:
  struct Entry {
    Entry() = default;
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;
    ~Entry() { end_trial(); }

    void begin_trial(const std::filesystem::path& file);
    void collect_trial();
    void end_trial();

    PluginOffer offer;
    std::uint64_t stamp = 0;
    bool is_checked = false;
    std::shared_ptr<PluginProcess> on_trial;
    std::future<host::PluginInfo> verdict;
    Clock::time_point begun;
    BackOff back_off;
  };

  void check(const std::string& name, Entry& entry) const;

  std::vector<std::filesystem::path> folders_;
  host::Catalogue catalogue_;
  std::map<std::string, Entry> entries_;
};

}  // namespace leafwise::ncap
