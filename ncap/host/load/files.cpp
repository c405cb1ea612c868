#include "ncap/host/load/files.hpp"

#include <map>
#include <set>

#include "common/text/words.hpp"
#include "teds/dot0/xml.hpp"
#include "teds/own_teds.hpp"
#include "teds/xml/read_device.hpp"
#include "teds/xml/read_rig.hpp"

namespace leafwise::ncap {

namespace fs = std::filesystem;

std::set<fs::path> xml_files_in(const fs::path& folder) {
  std::set<fs::path> files;
  std::error_code unreadable;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, unreadable)) {
    const fs::path name = entry.path().filename();
    // Editors and macOS leave hidden files, which are no XML. Reading a pipe might never end.
    if (text::lower(name.extension().string()) == ".xml" && !name.string().starts_with('.') &&
        !entry.is_directory(unreadable) && !entry.is_other(unreadable)) {
      files.insert(folder / name);
    }
  }
  return files;
}

std::vector<fs::path> with_own_folder(const fs::path& rig, std::vector<fs::path> folders) {
  folders.insert(folders.begin(), folder_of(rig) / "plugins");
  return folders;
}

fs::path rig_file_of(const fs::path& rig) {
  return folder_of(rig) == rig ? rig / "rig.xml" : rig;
}

std::optional<teds::Rig> read_rig_file(const fs::path& file, Diagnostics& diagnostics) {
  std::error_code ignored;
  if (!fs::exists(file, ignored)) {
    diagnostics.error({file.string()},
                      "there is no such file; name a folder that holds a rig.xml, "
                      "or a rig file");
    return std::nullopt;
  }
  auto root = teds::read_xml(file, diagnostics);
  if (root && !is_a(*root, teds::rig_type())) {
    diagnostics.error(root->place,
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
    diagnostics.error(root->place, fmt::format("the root element is {}; did you mean \"TEDS\"?",
                                               text::quote(root->name)));
  }
  return std::nullopt;
}

std::optional<teds::Device> read_device_file(const fs::path& file, teds::Element* written,
                                             Diagnostics& diagnostics) {
  auto root = read_teds_root(file, diagnostics);
  if (!root) {
    return std::nullopt;
  }
  const teds::OwnTeds none_yet;
  if (written != nullptr) {
    *written = *root;
  }
  return teds::read_device(*root, diagnostics, written != nullptr ? &none_yet : nullptr);
}

void report_same_name(const teds::Device& device, const Place& first, Diagnostics& diagnostics) {
  diagnostics.error(device.place,
                    fmt::format("Meta: the device in {} is named {} too; give each its own name",
                                to_string(first), text::quote(device.name)));
}

fs::path folder_of(const fs::path& rig) {
  std::error_code ignored;
  return fs::is_directory(rig, ignored) ? rig : rig.parent_path();
}

std::optional<RigFiles> read_rig_files(const fs::path& path, Diagnostics& diagnostics,
                                       const std::set<std::string>& self_describing) {
  const fs::path folder = folder_of(path);
  const fs::path rig_file = rig_file_of(path);
  auto rig = read_rig_file(rig_file, diagnostics);
  std::error_code ignored;
  if (!fs::exists(rig_file, ignored)) {
    return std::nullopt;
  }
  std::vector<teds::Device> devices;
  std::map<std::string, Place> names;
  std::map<std::string, teds::Element> roots;
  for (const fs::path& file : xml_files_in(folder)) {
    teds::Element* written = self_describing.contains(file) ? &roots[file] : nullptr;
    auto device = file.filename() == rig_file.filename()
                      ? std::nullopt
                      : read_device_file(file, written, diagnostics);
    if (!device) {
      continue;
    }
    if (const auto [first, is_new] = names.try_emplace(device->name, device->place); is_new) {
      devices.push_back(std::move(*device));
    } else {
      report_same_name(*device, first->second, diagnostics);
    }
  }
  return rig ? std::optional(RigFiles{std::move(*rig), std::move(devices), std::move(roots)})
             : std::nullopt;
}

}  // namespace leafwise::ncap
