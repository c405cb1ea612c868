#include "framework/host/catalogue.hpp"

#include <set>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::host {

namespace fs = std::filesystem;

Catalogue::Catalogue(const std::vector<fs::path>& folders) {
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

std::shared_ptr<const Library> Catalogue::load(const std::string& name) {
  auto file = files_.find(name);
  if (file == files_.end() && name.starts_with("lib")) {
    file = files_.find(name.substr(3));
  }
  if (file == files_.end()) {
    std::vector<std::string> known;
    known.reserve(files_.size());
    for (const auto& [other, path] : files_) {
      known.push_back(other);
    }
    refuse(
        "there is no plugin {} ({}); put {}.so into the rig's plugins folder, or name its folder "
        "with --plugins",
        text::quote(name), text::suggest(name, known), name);
  }
  auto& library = loaded_[file->first];
  if (!library) {
    library = std::make_shared<const Library>(file->second);
  }
  return library;
}

}  // namespace leafwise::host
