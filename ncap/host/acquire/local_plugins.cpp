#include "ncap/host/acquire/local_plugins.hpp"

#include <cstdlib>

#include "framework/host/loaded_device.hpp"
#include "ncap/host/acquire/plugin_config.hpp"
#include "ncap/host/acquire/process.hpp"

namespace leafwise::ncap {
namespace {

namespace fs = std::filesystem;

/// Overwriting a mapped library crashes its host, so the host maps a copy that nobody can reach.
/// The image's own name would not do: the dynamic loader takes a name that it knows for that
/// library.
class PrivateCopy {
 public:
  explicit PrivateCopy(const LibraryImage& image) {
    std::error_code error;
    std::string folder = (fs::temp_directory_path(error) / "leafwise-XXXXXX").string();
    if (!error && mkdtemp(folder.data()) == nullptr) {
      error.assign(errno, std::generic_category());
    }
    path_ = fs::path(folder) / image.path.filename();
    if (error || !fs::copy_file(path_of(image.bytes.get()), path_, error)) {
      refuse(
          "cannot load {}: there is no room for a working copy ({}); set TMPDIR to a folder that "
          "can be written",
          image.path.string(), error.message());
    }
  }
  PrivateCopy(const PrivateCopy&) = delete;
  PrivateCopy& operator=(const PrivateCopy&) = delete;
  ~PrivateCopy() {
    std::error_code ignored;
    fs::remove_all(path_.parent_path(), ignored);
  }

  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

}  // namespace

std::shared_ptr<const host::Library> load_plugin(const fs::path& path) {
  if (std::error_code absent; fs::is_directory(path, absent)) {
    refuse("cannot load {}: it is a folder; name the library, such as plugins/NAME.so inside it",
           path.string());
  }
  const auto image = std::make_shared<const LibraryImage>(path);
  try {
    PluginProcess trial(image);
    trial.join();
    trial.start();
  } catch (const host::DeviceError& error) {
    throw Refusal(error.what());
  }
  return std::make_shared<const host::Library>(path, PrivateCopy(*image).path());
}

const PluginOffer& LocalPlugins::offer(const std::string& name) {
  const auto [at, is_new] = offers_.try_emplace(name);
  try {
    if (is_new) {
      const fs::path& path = catalogue_.find(name);
      auto& library = libraries_[path];
      library = library ? library : load_plugin(path);
      at->second.plugin = std::make_shared<const Plugin>(Plugin{library->info()});
    }
  } catch (const Refusal& refusal) {
    at->second.fault = refusal.what();
  }
  return at->second;
}

std::shared_ptr<Instrument> LocalPlugins::instrument_for(const Plugin& plugin,
                                                         const teds::Device& device,
                                                         const ChannelConfigs& channels) {
  auto& instrument = instruments_[device.place.file];
  if (!instrument) {
    instrument = std::make_shared<Instrument>();
    instrument->set_up(device.plugin + " " + plugin.info.version, channels, [&] {
      return host::create_device(libraries_.at(plugin.info.path), device_config(device));
    });
  }
  return instrument;
}

}  // namespace leafwise::ncap
