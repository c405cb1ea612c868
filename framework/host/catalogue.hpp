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

  [[nodiscard]] bool has(const std::string& name) const { return look_up(name) != nullptr; }
  /// Refuses an unknown name.
  [[nodiscard]] const std::filesystem::path& find(const std::string& name) const;
  /// Refuses an unknown name or a broken library, which it tries only once.
  std::shared_ptr<const Library> load(const std::string& name);

 private:
  [[nodiscard]] const std::filesystem::path* look_up(const std::string& name) const;

  std::map<std::string, std::filesystem::path> files_;
  std::map<std::filesystem::path, std::shared_ptr<const Library>> loaded_;
  std::map<std::filesystem::path, std::string> refused_;
};

}  // namespace leafwise::host
