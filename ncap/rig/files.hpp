#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "teds/model/device.hpp"
#include "teds/model/rig.hpp"

namespace leafwise::ncap {

/// What a rig's folder holds.
struct RigFiles {
  std::filesystem::path folder;
  teds::Rig rig;
  /// In the order of their files' names.
  std::vector<teds::Device> devices;
};

/// The folder of a rig, from the path of the folder itself or of its rig file.
std::filesystem::path folder_of(const std::filesystem::path& rig);

/// As much as can be read; nothing if the rig file cannot be.
std::optional<RigFiles> read_rig_files(const std::filesystem::path& path, Diagnostics& diagnostics);

}  // namespace leafwise::ncap
