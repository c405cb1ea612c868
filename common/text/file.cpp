#include "common/text/file.hpp"

#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "common/text/draft.hpp"
#include "common/text/encoding.hpp"
#include "common/text/refusal.hpp"

namespace leafwise::text {

namespace fs = std::filesystem;

std::string read_bytes(const fs::path& path, std::size_t mebibytes) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) {
    refuse("this is a folder; name a file");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    refuse("cannot open the file ({}); check its path and permissions",
           std::generic_category().message(errno));
  }
  // Its size is not asked for, as a pipe or a device has none.
  std::string bytes;
  for (std::array<char, 65536> piece; file;) {
    file.read(piece.data(), piece.size());
    if (bytes.size() + static_cast<std::size_t>(file.gcount()) > mebibytes << 20U) {
      refuse("the file is beyond the limit of {} MiB; check that it is the right one", mebibytes);
    }
    bytes.append(piece.data(), static_cast<std::size_t>(file.gcount()));
  }
  if (file.bad()) {
    refuse("cannot read the file to its end; check the disk");
  }
  return bytes;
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
