#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace leafwise::text {

/// A file that cannot be read is refused.
std::string read_bytes(const std::filesystem::path& path);

/// The file's text, decoded.
std::string read_file(const std::filesystem::path& path);

/// All or nothing: after a refusal, what was under that name is still there.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace leafwise::text
