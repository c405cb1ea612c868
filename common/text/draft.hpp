#pragma once

#include <filesystem>
#include <string_view>

#include "common/text/descriptor.hpp"

namespace leafwise::text {

/// Refuses if it cannot write them all.
void write_all(int file, std::string_view bytes);

/// A file without a name, in the folder for temporary files.
Descriptor scratch_file();

/// A file that takes its name only once it is whole. Until then it has none, where the file system
/// allows that, so even a program that is killed leaves nothing behind.
class Draft {
 public:
  /// A link stays a link, and a file keeps its permissions.
  explicit Draft(const std::filesystem::path& path);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  void write(std::string_view bytes) { write_all(file_.get(), bytes); }
  void commit();

 private:
  std::filesystem::path target_;
  /// The name that it has on the way there.
  std::filesystem::path hidden_;
  bool is_named_ = false;
  Descriptor file_;
};

}  // namespace leafwise::text
