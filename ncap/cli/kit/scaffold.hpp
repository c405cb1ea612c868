#pragma once

#include <filesystem>

namespace leafwise::ncap {

/// Makes the folder, with a plugin's project that is a rig too. The plugin has the folder's name,
/// and is built against the Leafwise under `prefix`. Refuses a folder that holds anything.
void make_plugin_project(const std::filesystem::path& folder, const std::filesystem::path& prefix);

}  // namespace leafwise::ncap
