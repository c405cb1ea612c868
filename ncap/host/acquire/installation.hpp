#pragma once

#include <filesystem>
#include <vector>

namespace leafwise::ncap {

/// The parent of the folder that holds this code, in a program or in a shared library.
const std::filesystem::path& installation_prefix();

/// With those of LEAFWISE_PLUGIN_PATH and of the installation after them.
std::vector<std::filesystem::path> with_usual_folders(std::vector<std::filesystem::path> folders);

}  // namespace leafwise::ncap
