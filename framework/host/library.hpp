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
  /// Loads a `copy` that never changes, and runs its start-up code. Refuses one that is no sound
  /// plugin, with `path` and the cause.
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

/// In a terminate handler: what was thrown, if anything.
std::string cause_of_termination();

/// Text from a plugin, which may be null.
inline std::string text_of(const char* text) {
  return text != nullptr ? text : "";
}

}  // namespace leafwise::host
