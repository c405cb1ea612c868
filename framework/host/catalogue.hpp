#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "framework/host/library.hpp"

namespace leafwise::host {

/// Finds plugins by the names of their files, NAME.so or libNAME.so. It loads only those that are
/// asked for, so a broken one harms nobody else.
class Catalogue {
 public:
  /// The first folder that has a name wins.
  explicit Catalogue(const std::vector<std::filesystem::path>& folders);

  [[nodiscard]] const std::map<std::string, std::filesystem::path>& files() const { return files_; }

  /// Refuses an unknown name or a broken library.
  std::shared_ptr<const Library> load(const std::string& name);

 private:
  std::map<std::string, std::filesystem::path> files_;
  std::map<std::string, std::shared_ptr<const Library>> loaded_;
};

}  // namespace leafwise::host
