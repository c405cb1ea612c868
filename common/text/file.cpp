#include "common/text/file.hpp"

#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>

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
  std::error_code error;
  // A link stays a link, and a file keeps its permissions.
  const fs::file_status old = fs::status(path, error);
  const fs::path target = fs::exists(old) ? fs::canonical(path, error) : path;
  if (fs::exists(old) && !fs::is_regular_file(old)) {
    refuse("this is not an ordinary file; give another name");
  }
  const fs::path draft =
      target.parent_path() / fmt::format(".{}.{}", target.filename().string(), getpid());
  std::ofstream file(draft, std::ios::binary);
  file << bytes;
  file.close();
  error = file ? std::error_code() : std::error_code(errno, std::generic_category());
  if (!error && fs::exists(old)) {
    fs::permissions(draft, old.permissions(), error);
  }
  if (!error) {
    fs::rename(draft, target, error);
  }
  if (error) {
    const std::string cause = error.message();
    fs::remove(draft, error);
    refuse("cannot write the file ({}); check that its folder exists and has room", cause);
  }
}

}  // namespace leafwise::text
