#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ncap/host/load/device_file.hpp"

namespace leafwise::ncap {

/// Turns a rig's folder into versions of its files, and does so again when they change or a device
/// tells something new. It touches no hardware. The runner must outlive it.
class Loader {
 public:
  Loader(const std::filesystem::path& rig, PluginRunner& runner, Loading loading);

  /// Changes with any of the files.
  [[nodiscard]] std::uint64_t stamp() const;
  /// Reads the files that have changed, or all if it is `forced`. It starts nothing.
  void reread(bool forced);
  /// Hands devices to their plugins, and takes in what those say. True if there may be news.
  bool advance();
  /// The next advance() asks for every instrument again.
  void restart();
  /// From now on the host has that name, or else the one that its rig has now. Gives it.
  const std::string& fix_name(const std::optional<std::string>& name);

  [[nodiscard]] const std::filesystem::path& rig_file() const { return rig_file_; }
  /// The last version that counted, or null.
  [[nodiscard]] const std::shared_ptr<const RigVersion>& rig() const { return rig_; }
  /// Of the rig file as it is now, if that does not count.
  [[nodiscard]] const Diagnostics& rig_faults() const { return rig_faults_; }
  [[nodiscard]] const std::map<std::string, DeviceFile>& files() const { return files_; }

 private:
  void reread_rig(bool forced);

  std::filesystem::path rig_file_;
  PluginRunner& runner_;
  Loading loading_;
  /// That file, and those that it imports.
  std::vector<std::filesystem::path> rig_sources_{rig_file_};
  std::uint64_t rig_stamp_ = 0;
  std::string name_;
  std::shared_ptr<const RigVersion> rig_;
  Diagnostics rig_faults_;
  std::map<std::string, DeviceFile> files_;
  RoleNames needed_;
};

}  // namespace leafwise::ncap
