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

/// With the rig's own plugins/ before them.
std::vector<std::filesystem::path> with_own_folder(const std::filesystem::path& rig,
                                                   std::vector<std::filesystem::path> folders);

std::filesystem::path rig_file_of(const std::filesystem::path& rig);
/// Those that may describe a device, and the rig file too.
std::set<std::filesystem::path> xml_files_in(const std::filesystem::path& folder);

/// As much as can be read; nothing if the rig file cannot be.
std::optional<RigFiles> read_rig_files(const std::filesystem::path& path, Diagnostics& diagnostics,
                                       const std::set<std::string>& self_describing = {});

/// Nothing if it is other XML. Where the device carries its own TEDS, its root is kept in
/// `written`.
std::optional<teds::Device> read_device_file(const std::filesystem::path& file,
                                             teds::Element* written, Diagnostics& diagnostics);

std::optional<teds::Rig> read_rig_file(const std::filesystem::path& file, Diagnostics& diagnostics);
/// The root of a device's file as it was written. Nothing after an error, or if it is other XML.
std::optional<teds::Element> read_teds_root(const std::filesystem::path& file,
                                            Diagnostics& diagnostics);
void report_same_name(const teds::Device& device, const Place& first, Diagnostics& diagnostics);

}  // namespace leafwise::ncap
