#include "tests/support/folder.hpp"

#include <cstdlib>

#include "common/text/file.hpp"

namespace leafwise::test {

namespace fs = std::filesystem;

Folder::Folder(const Files& files) {
  std::string pattern = fs::temp_directory_path() / "leafwise-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::runtime_error("cannot make " + pattern);
  }
  path_ = pattern;
  for (const auto& [name, bytes] : files) {
    write(name, bytes);
  }
}

Folder::~Folder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

void Folder::write(const std::string& name, const std::string& bytes) const {
  fs::create_directories((path_ / name).parent_path());
  text::write_file(path_ / name, bytes);
}

std::string Folder::read(const std::string& name) const {
  return text::read_bytes(path_ / name);
}

}  // namespace leafwise::test
