#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace leafwise::test {

/// Names and contents.
using Files = std::map<std::string, std::string>;

/// A temporary folder, removed with all in it.
class Folder {
 public:
  explicit Folder(const Files& files = {});
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::string operator/(const std::string& name) const { return path_ / name; }

  void write(const std::string& name, const std::string& bytes) const;
  [[nodiscard]] std::string read(const std::string& name) const;

 private:
  std::filesystem::path path_;
};

}  // namespace leafwise::test
