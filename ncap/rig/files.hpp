#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "teds/model/device.hpp"
#include "teds/model/rig.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::ncap {

/// What a rig's folder holds.
struct RigFiles {
  teds::Rig rig;
  /// In the order of their files' names.
  std::vector<teds::Device> devices;
  /// The files of devices that carry their own TEDS, as they were written.
  std::map<std::string, teds::Element> self_describing;
};

/// The folder of a rig, from the path of the folder itself or of its rig file.
std::filesystem::path folder_of(const std::filesystem::path& rig);

/// As much as can be read; nothing if the rig file cannot be.
std::optional<RigFiles> read_rig_files(const std::filesystem::path& path, Diagnostics& diagnostics,
                                       const std::set<std::string>& self_describing = {});

/// Nothing if it is other XML. Where the device carries its own TEDS, its root is kept in
/// `written`.
std::optional<teds::Device> read_device_file(const std::filesystem::path& file,
                                             teds::Element* written, Diagnostics& diagnostics);

}  // namespace leafwise::ncap
