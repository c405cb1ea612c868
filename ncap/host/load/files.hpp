#pragma once

// Where a rig's files lie, and which of them count.

#include <filesystem>
#include <optional>
#include <set>
#include <vector>

#include "teds/model/rig.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::ncap {

/// From the path of a rig's folder, or of that file itself.
std::filesystem::path rig_file_of(const std::filesystem::path& rig);

/// With the rig's own plugins/ before them.
std::vector<std::filesystem::path> with_own_folder(const std::filesystem::path& rig,
                                                   std::vector<std::filesystem::path> folders);

/// Those beside the rig file that may describe a device.
std::set<std::filesystem::path> device_files_of(const std::filesystem::path& rig_file);

std::optional<teds::Rig> read_rig_file(const std::filesystem::path& file, Diagnostics& diagnostics);
/// The root of a device's file as it was written. Nothing after an error, or if it is other XML.
std::optional<teds::Element> read_teds_root(const std::filesystem::path& file,
                                            Diagnostics& diagnostics);

}  // namespace leafwise::ncap
