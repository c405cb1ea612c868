#pragma once

#include <filesystem>

namespace leafwise::ncap {

/// The command by which the daemon starts itself as a plugin's process. It is not for users.
inline constexpr const char* plugin_process_command = "plugin-process";

/// The whole life of a plugin's process: it loads the image that it was handed, and answers the
/// daemon until that is gone. `library` is for messages.
[[noreturn]] void serve_plugin(const std::filesystem::path& library);

}  // namespace leafwise::ncap
