#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace leafwise::fuzz::seeds {

using Inputs = std::vector<std::string>;

Inputs expressions(const std::filesystem::path& root);
Inputs sizes(const std::filesystem::path& root);
Inputs dot0(const std::filesystem::path& root);
Inputs dot4(const std::filesystem::path& root);
Inputs xml(const std::filesystem::path& root);
Inputs logs(const std::filesystem::path& root);
Inputs messages(const std::filesystem::path& root);

}  // namespace leafwise::fuzz::seeds
