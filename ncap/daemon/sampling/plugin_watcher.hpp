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
#include "ncap/host/acquire/back_off.hpp"

namespace leafwise::teds {
struct Device;
}

namespace leafwise::ncap {

struct LibraryImage;
class PluginProcess;

/// One build of a plugin, which has been seen to load.
class Plugin {
 public:
  Plugin(std::shared_ptr<const LibraryImage> image, host::PluginInfo info)
      : image_(std::move(image)), info_(std::move(info)) {}

  [[nodiscard]] const host::PluginInfo& info() const { return info_; }
  [[nodiscard]] const std::string& digest() const;

  [[nodiscard]] std::shared_ptr<PluginProcess> new_process() const;
  /// Devices with one value of a shared setting, such as an address, get one process.
  std::shared_ptr<PluginProcess> process_for(const teds::Device& device);

 private:
  std::shared_ptr<const LibraryImage> image_;
  host::PluginInfo info_;
  std::map<std::string, std::weak_ptr<PluginProcess>> shared_;
};

/// What there is under a plugin's name.
struct PluginOffer {
  /// The last build that loaded, for as long as there is a file of that name.
  std::shared_ptr<Plugin> plugin;
  /// Why the present file is of no use, or nothing.
  std::string fault;

  bool operator==(const PluginOffer&) const = default;
};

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
