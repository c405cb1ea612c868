#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace leafwise::host {

/// Finds plugins by the names of their files, NAME.so or libNAME.so.
class Catalogue {
 public:
  /// The first folder that has a name wins. `option` is how a user names a further one.
  explicit Catalogue(const std::vector<std::filesystem::path>& folders, std::string option = "");

  [[nodiscard]] const std::map<std::string, std::filesystem::path>& files() const { return files_; }

  [[nodiscard]] bool has(const std::string& name) const { return look_up(name) != nullptr; }
  /// Refuses an unknown name.
  [[nodiscard]] const std::filesystem::path& find(const std::string& name) const;

 private:
  [[nodiscard]] const std::filesystem::path* look_up(const std::string& name) const;

  std::map<std::string, std::filesystem::path> files_;
  std::string option_;
};

}  // namespace leafwise::host
