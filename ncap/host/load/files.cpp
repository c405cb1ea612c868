#include "ncap/host/load/files.hpp"

#include "common/text/words.hpp"
#include "teds/dot0/xml.hpp"
#include "teds/xml/read_rig.hpp"

namespace leafwise::ncap {

namespace fs = std::filesystem;

std::set<fs::path> device_files_of(const fs::path& rig_file) {
  const fs::path folder = rig_file.parent_path();
  std::set<fs::path> files;
  std::error_code unreadable;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, unreadable)) {
    const fs::path name = entry.path().filename();
    // Editors and macOS leave hidden files, which are no XML. Reading a pipe might never end.
    if (text::lower(name.extension().string()) == ".xml" && !name.string().starts_with('.') &&
        name != rig_file.filename() && !entry.is_directory(unreadable) &&
        !entry.is_other(unreadable)) {
      files.insert(folder / name);
    }
  }
  return files;
}

std::vector<fs::path> with_own_folder(const fs::path& rig, std::vector<fs::path> folders) {
  folders.insert(folders.begin(), rig_file_of(rig).parent_path() / "plugins");
  return folders;
}

fs::path rig_file_of(const fs::path& rig) {
  std::error_code ignored;
  return rig.empty() || fs::is_directory(rig, ignored) ? rig / "rig.xml" : rig;
}

std::optional<teds::Rig> read_rig_file(const fs::path& file, Diagnostics& diagnostics) {
  std::error_code ignored;
  if (!fs::exists(file, ignored)) {
    diagnostics.error({file.string()}, "unreadable",
                      "there is no such file; name a folder that holds a rig.xml, "
                      "or a rig file");
    return std::nullopt;
  }
  auto root = teds::read_xml(file, diagnostics);
  if (root && !is_a(*root, teds::rig_type())) {
    diagnostics.error(root->place, "unknown-form",
                      fmt::format("the root element is {}; name a file whose root is Rig",
                                  text::quote(root->name)));
    return std::nullopt;
  }
  return root ? teds::read_rig(std::move(*root), diagnostics) : std::nullopt;
}

std::optional<teds::Element> read_teds_root(const fs::path& file, Diagnostics& diagnostics) {
  auto root = teds::read_xml(file, diagnostics);
  if (root && teds::dot0::is_xml_teds(*root)) {
    return std::nullopt;
  }
  if (root && is_a(*root, teds::teds_type())) {
    return root;
  }
  // Other XML may lie here too. But a device that dropped out would let a worse one serve.
  if (root && !text::nearest(root->name, {"TEDS"}).empty()) {
    diagnostics.error(
        root->place, "unknown-form",
        fmt::format("the root element is {}; did you mean \"TEDS\"?", text::quote(root->name)));
  }
  return std::nullopt;
}

}  // namespace leafwise::ncap
