#include "framework/host/library.hpp"

#include <link.h>

#include <algorithm>
#include <boost/dll/shared_library.hpp>
#include <cfenv>
#include <cstring>
#include <fstream>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::host {
namespace {

namespace fs = std::filesystem;

// The sizes at ABI 1.0. A later minor version only adds to them.
constexpr std::size_t least_plugin_size = offsetof(leafwise_plugin, extension) + sizeof(void*);
constexpr std::size_t least_setting_size =
    offsetof(leafwise_setting_info, flags) + sizeof(std::uint32_t);

/// The dynamic loader maps a truncated file without a word, and dies on the first missing page.
void check_whole(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  const auto read = [&](auto& record) {
    return static_cast<bool>(file.read(reinterpret_cast<char*>(&record), sizeof record));
  };
  ElfW(Ehdr) header{};
  bool whole = read(header);
  if (std::string_view(reinterpret_cast<const char*>(header.e_ident), SELFMAG) != ELFMAG) {
    refuse("it is not a shared library; build the plugin again, or remove the file");
  }
  if (whole && header.e_ehsize != sizeof header) {
    refuse("it was built for another kind of processor; build it again here");
  }
  const std::uintmax_t size = fs::file_size(path);
  whole = whole && header.e_shoff + (std::uintmax_t{header.e_shnum} * header.e_shentsize) <= size;
  file.seekg(static_cast<std::streamoff>(header.e_phoff));
  for (int i = 0; whole && i < header.e_phnum; ++i) {
    ElfW(Phdr) segment{};
    whole = read(segment) && segment.p_offset + segment.p_filesz <= size;
  }
  if (!whole) {
    refuse("it is truncated after {} bytes; copy or build it again", size);
  }
}

void check_descriptor(const leafwise_plugin* plugin) {
  if (plugin == nullptr) {
    refuse("its leafwise_plugin_entry returned no descriptor; tell its author");
  }
  if (plugin->abi_major != LEAFWISE_ABI_MAJOR) {
    refuse("it has plugin ABI {}.{}, and this host has {}.{}; build it again with this version",
           plugin->abi_major, plugin->abi_minor, LEAFWISE_ABI_MAJOR, LEAFWISE_ABI_MINOR);
  }
  if (plugin->size < least_plugin_size || plugin->create == nullptr || plugin->destroy == nullptr ||
      plugin->add_channel == nullptr || plugin->leaf == nullptr || plugin->uncertainty == nullptr) {
    refuse(
        "its descriptor lacks part of the ABI; it needs its size, create, destroy, add_channel, "
        "leaf and uncertainty");
  }
}

std::vector<SettingInfo> read_settings(const leafwise_setting_info* const* list) {
  std::vector<SettingInfo> settings;
  for (; list != nullptr && *list != nullptr; ++list) {
    const leafwise_setting_info& info = **list;
    if (info.size < least_setting_size ||
        info.flags > (LEAFWISE_SETTING_REQUIRED | LEAFWISE_SETTING_SHARED)) {
      refuse(
          "it describes a setting in a way that is not known here; use a later Leafwise, or tell "
          "its author");
    }
    settings.push_back({text_of(info.name), text_of(info.description),
                        info.element == LEAFWISE_ON_SOURCE,
                        (info.flags & LEAFWISE_SETTING_REQUIRED) != 0,
                        (info.flags & LEAFWISE_SETTING_SHARED) != 0});
  }
  return settings;
}

}  // namespace

std::string cause_of_termination() {
  try {
    if (std::current_exception()) {
      throw;
    }
  } catch (const std::exception& error) {
    return "it threw " + text::quote(error.what());
  } catch (...) {
    return "it threw something that is no std::exception";
  }
  return "it gave up";
}

Library::Library(const fs::path& path, const fs::path& copy) {
  try {
    check_whole(copy);
    load(copy);
    info_.path = path;
  } catch (const std::exception& error) {
    refuse("cannot load {}: {}", path.string(), error.what());
  }
}

void Library::load(const fs::path& path) {
  const auto library = std::make_shared<boost::dll::shared_library>();
  handle_ = library;
  try {
    // A library that was linked with -ffast-math would have the whole process flush small numbers
    // to 0.
    std::fenv_t arithmetic;
    std::fegetenv(&arithmetic);
    library->load(path, boost::dll::load_mode::rtld_now);
    std::fesetenv(&arithmetic);
  } catch (const std::system_error& error) {
    std::string cause = error.what();
    const std::string_view before = "dlerror: ";
    if (const auto start = cause.find(before); start != std::string::npos) {
      cause = cause.substr(start + before.size(), cause.rfind("): ") - start - before.size());
    }
    refuse("{}; install what it needs, or build it again",
           text::replace_all(cause, path.string() + ": ", ""));
  }
  constexpr const char* entry = "leafwise_plugin_entry";
  if (!library->has(entry)) {
    refuse("it is no Leafwise plugin, as it does not export {}; remove it from the folder", entry);
  }
  const leafwise_plugin* plugin = library->get<decltype(leafwise_plugin_entry)>(entry)();
  check_descriptor(plugin);
  functions_ = {};
  std::memcpy(&functions_, plugin, std::min<std::size_t>(plugin->size, sizeof functions_));
  info_ = {text_of(plugin->name),           text_of(plugin->version),
           text_of(plugin->description),    path,
           read_settings(plugin->settings), plugin->teds != nullptr};
}

}  // namespace leafwise::host
