#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace leafwise::text {

/// In MiB: for a file that is read whole, and for a plugin's library.
inline constexpr std::size_t largest_file = 64;
inline constexpr std::size_t largest_library = 1024;

/// A file that cannot be read, or is beyond the limit, is refused.
std::string read_bytes(const std::filesystem::path& path, std::size_t mebibytes = largest_file);

/// The file's text, decoded.
std::string read_file(const std::filesystem::path& path);

/// All or nothing: after a refusal, what was under that name is still there.
void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace leafwise::text
