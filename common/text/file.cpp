#include "common/text/file.hpp"

#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>

#include "common/text/draft.hpp"
#include "common/text/encoding.hpp"
#include "common/text/refusal.hpp"

namespace leafwise::text {

namespace fs = std::filesystem;

std::string read_bytes(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) {
    refuse("this is a folder; name a file");
  }
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    refuse("cannot open the file ({}); check its path and permissions",
           std::generic_category().message(errno));
  }
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return std::move(bytes).str();
}

std::string read_file(const fs::path& path) {
  return decode(read_bytes(path));
}

void write_file(const fs::path& path, std::string_view bytes) {
  Draft draft(path);
  draft.write(bytes);
  draft.commit();
}

}  // namespace leafwise::text
