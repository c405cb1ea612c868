#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace leafwise::host {

/// The names that a shared library exports, but for weak ones and the linker's own.
std::vector<std::string> exported_symbols(const std::filesystem::path& library);

}  // namespace leafwise::host
