#include "ncap/host/acquire/installation.hpp"

#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace leafwise::ncap {

const std::filesystem::path& installation_prefix() {
  // The kernel knows the file behind an address, whatever name it was started or loaded by.
  static const std::filesystem::path prefix = [] {
    const auto here = reinterpret_cast<std::uintptr_t>(&installation_prefix);
    std::ifstream mappings("/proc/self/maps");
    std::uintptr_t begin = 0;
    std::uintptr_t end = 0;
    char dash = 0;
    std::string rest;
    while (mappings >> std::hex >> begin >> dash >> end && std::getline(mappings, rest) &&
           end <= here) {
    }
    const std::filesystem::path file = rest.substr(std::min(rest.find('/'), rest.size()));
    return file.parent_path().parent_path();
  }();
  return prefix;
}

std::vector<std::filesystem::path> with_usual_folders(std::vector<std::filesystem::path> folders) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): it races only with setenv(), which nothing here calls.
  const char* path = std::getenv("LEAFWISE_PLUGIN_PATH");
  std::istringstream list(path != nullptr ? path : "");
  for (std::string folder; std::getline(list, folder, ':');) {
    folders.emplace_back(folder);
  }
  folders.push_back(installation_prefix() / LEAFWISE_PLUGIN_SUBDIR);
  folders.emplace_back("/usr/local/" LEAFWISE_PLUGIN_SUBDIR);
  return folders;
}

}  // namespace leafwise::ncap
