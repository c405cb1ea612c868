#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "leafwise/plugin.h"

namespace leafwise::host {

struct SettingInfo {
  std::string name;
  std::string description;
  bool on_source = false;
  bool required = false;
  bool shared = false;
};

struct PluginInfo {
  std::string name;
  std::string version;
  std::string description;
  std::filesystem::path path;
  std::vector<SettingInfo> settings;
  /// Its devices carry their own TEDS.
  bool has_teds = false;
};

/// A loaded plugin. It stays loaded for as long as this lives.
class Library {
 public:
  /// Refuses a file that is no sound plugin, with its path and the cause.
  explicit Library(const std::filesystem::path& path);
  /// For a process that nothing else depends on: loads a `copy` that never changes, with no trial.
  Library(const std::filesystem::path& path, const std::filesystem::path& copy);

  [[nodiscard]] const PluginInfo& info() const { return info_; }
  [[nodiscard]] const leafwise_plugin& functions() const { return functions_; }

 private:
  void load(const std::filesystem::path& path);

  /// Boost.DLL's, which is too heavy for a header.
  std::shared_ptr<void> handle_;
  leafwise_plugin functions_{};
  PluginInfo info_;
};

/// Text from a plugin, which may be null.
inline std::string text_of(const char* text) {
  return text != nullptr ? text : "";
}

}  // namespace leafwise::host
