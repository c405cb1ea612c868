#include "framework/host/catalogue.hpp"

#include <set>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::host {

namespace fs = std::filesystem;

Catalogue::Catalogue(const std::vector<fs::path>& folders, std::string option)
    : option_(std::move(option)) {
  for (const fs::path& folder : folders) {
    std::error_code absent;
    const std::set<fs::path> sorted{fs::directory_iterator(folder, absent),
                                    fs::directory_iterator()};
    for (const fs::path& path : sorted) {
      const std::string stem = path.stem().string();
      if (path.extension() == ".so" && !stem.starts_with('.')) {
        files_.try_emplace(stem.starts_with("lib") ? stem.substr(3) : stem, path);
      }
    }
  }
}

const fs::path* Catalogue::look_up(const std::string& name) const {
  auto file = files_.find(name);
  if (file == files_.end() && name.starts_with("lib")) {
    file = files_.find(name.substr(3));
  }
  return file != files_.end() ? &file->second : nullptr;
}

const fs::path& Catalogue::find(const std::string& name) const {
  const fs::path* file = look_up(name);
  if (file == nullptr) {
    refuse(
        "there is no plugin {} ({}); put {}.so into plugins/ inside the rig's folder, or name its "
        "folder with {}",
        text::quote(name), text::suggest(name, keys_of(files_)), name, option_);
  }
  return *file;
}

}  // namespace leafwise::host
