#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace leafwise::sysfs {

namespace fs = std::filesystem;

/// Without its last newline. Nothing if the file is absent; any other fault throws.
std::optional<std::string> read_text(const fs::path& path);
std::optional<double> read_number(const fs::path& path);
/// `text` is what the file at `path` holds.
double to_number(const std::string& text, const fs::path& path);

/// The one device in `folder` with that name, label or folder name. The kernel numbers devices as
/// they come, so it is looked for at each reading.
fs::path find_device(const fs::path& folder, const std::string& wanted);

}  // namespace leafwise::sysfs
