#include "ncap/host/load/device_file.hpp"

#include <algorithm>

#include "common/text/secrets.hpp"
#include "common/text/words.hpp"
#include "ncap/host/acquire/plugin_config.hpp"
#include "ncap/host/load/files.hpp"
#include "ncap/host/load/stamp.hpp"
#include "teds/import.hpp"
#include "teds/model/ranges.hpp"
#include "teds/own_teds.hpp"
#include "teds/xml/read_device.hpp"
#include "teds/xml/write.hpp"

namespace leafwise::ncap {
namespace {

/// Without what changes neither a value nor a leaf of the channel itself.
std::uint64_t mix_element(std::uint64_t digest, const teds::Element& element) {
  if (element.name == "Correlation" || element.name == "Ensemble") {
    return digest;
  }
  std::uint64_t attributes = 0;
  for (const auto& [name, value, line] : element.attributes) {
    if (name != "description" && name != "priority" && name != "timeout" && name != "password") {
      attributes += mix_text(mix(mix_text(0, name)), value);
    }
  }
  digest = mix(mix_text(digest, element.name), attributes);
  for (const teds::Element& child : element.children) {
    digest = mix_element(digest, child);
  }
  return mix(digest);
}

std::vector<std::uint64_t> definitions_of(const teds::Element& root, const Plugin* plugin) {
  std::vector<std::uint64_t> definitions;
  for (const teds::Element& channel : root.children) {
    if (channel.name != "Channel") {
      continue;
    }
    std::uint64_t digest =
        mix_element(plugin != nullptr ? mix_text(0, plugin->digest) : 0, channel);
    for (const teds::Element& other : root.children) {
      if (other.name == "Plugin" ||
          (other.name == "Accuracy" && other.get("name") == channel.get("accuracy"))) {
        digest = mix_element(digest, other);
      }
    }
    definitions.push_back(digest);
  }
  return definitions;
}

teds::Element without_secrets(teds::Element element) {
  for (auto& [name, value, line] : element.attributes) {
    value = text::without_secret(name, value);
  }
  for (teds::Element& child : element.children) {
    child = without_secrets(std::move(child));
  }
  return element;
}

std::string plugin_named_in(const std::optional<teds::Element>& root) {
  const teds::Element* plugin = root ? root->child("Plugin") : nullptr;
  return plugin != nullptr ? plugin->get("name") : "";
}

bool is_wanted(const teds::Channel& channel, const RoleNames* needed) {
  return channel.has_raw && (needed == nullptr || needed->contains(channel.role));
}

/// The plugin's process sizes its leaves at the range that it was told of at the start.
void check_pin_is_known(const teds::Channel& told, const teds::Channel& learnt,
                        const std::optional<Driver>& driver, Diagnostics& found) {
  if (driver && !driver->leaves.empty() &&
      pinned_raw_range(told, told.range) != pinned_raw_range(learnt, learnt.range)) {
    found.error(learnt.place, "unknown-range",
                fmt::format("Channel {}: its range must be known before its device is read; "
                            "Import a copy of the device's TEDS, or remove the range",
                            text::quote(learnt.name)));
  }
}

}  // namespace

std::uint64_t DeviceFile::stamp() const {
  return stamp_of_all(sources_);
}

void DeviceFile::reread(bool forced) {
  const bool has_changed = stamp() != stamp_;
  if (!has_changed && !forced) {
    return;
  }
  is_new_ = true;
  is_as_offered_ = is_as_offered_ && !has_changed;
  // Each stamp is from before its file is read, so that a change meanwhile is not lost.
  sources_.resize(1);
  stamp_ = stamp();
  xml_faults_ = {};
  written_ = read_teds_root(sources_.front(), xml_faults_);
  for (const auto& file : written_ ? teds::imported_files(*written_) : decltype(sources_)()) {
    sources_.push_back(file);
    stamp_ = mix(stamp_, stamp_of(file));
  }
  describe(nullptr);
}

void DeviceFile::describe(const teds::OwnTeds* own) {
  std::optional<teds::Device> device;
  read_faults_ = xml_faults_;
  if (written_) {
    teds::Element root = *written_;
    device = teds::read_device(root, read_faults_, own);
    resolved_ = loading_ == Loading::continuous ? std::move(root) : teds::Element();
  }
  is_readable_ = device.has_value();
  has_own_teds_ = own != nullptr;
  if (!device) {
    device.emplace().name = sources_.front().stem();
  }
  device_ = std::make_shared<const teds::Device>(std::move(*device));
}

bool DeviceFile::advance(PluginRunner& runner, const RoleNames* needed) {
  if (is_new_) {
    const auto is_started = [&](const teds::Channel& one) { return is_wanted(one, needed); };
    const bool needs_plugin =
        needed == nullptr || std::ranges::any_of(device_->channels, is_started);
    plugin_name_ = needs_plugin ? plugin_named_in(written_) : "";
  }
  const PluginOffer plugin = plugin_name_.empty() ? PluginOffer() : runner.offer(plugin_name_);
  const bool has_news =
      instrument_ && (instrument_->setup() != setup_ || runner.would_replace(*instrument_));
  if (!std::exchange(is_new_, false) && plugin == plugin_ && !has_news) {
    return false;
  }
  plugin_ = plugin;
  install(runner, needed);
  return true;
}

bool DeviceFile::start(PluginRunner& runner, const RoleNames* needed, Diagnostics& found) {
  ChannelConfigs configs;
  for (const teds::Channel& channel : device_->channels) {
    configs.push_back(is_wanted(channel, needed) && !channel.is_faulty
                          ? std::make_shared<const host::ChannelConfig>(channel_config(channel))
                          : nullptr);
  }
  const bool is_retry = instrument_ && runner.would_replace(*instrument_);
  const auto before =
      std::exchange(instrument_, runner.instrument_for(*plugin_.plugin, *device_, configs));
  setup_ = instrument_->setup();
  if (!setup_ && (is_retry || before == instrument_)) {
    // What was wrong stands until it is known to be mended.
    found = faults_;
  } else if (setup_ && !setup_->fault.empty()) {
    found.error(device_->settings.place, "bad-plugin",
                fmt::format("Plugin {}: {} ({})", text::quote(device_->plugin), setup_->fault,
                            plugin_.plugin->info.path.filename().string()));
  }
  return setup_ && setup_->fault.empty();
}

void DeviceFile::learn_own_teds(Diagnostics& found) {
  const auto told = device_;
  const auto names =
      transformed(setup_->described, [&](std::size_t i) { return told->channels[i].name; });
  const teds::OwnTeds own =
      teds::read_own_teds(setup_->teds.value_or(host::OwnTeds()), names, told->place.file, found);
  describe(&own);
  found.add(read_faults_);
  for (std::size_t i = 0; plugin_.plugin->image && i < device_->channels.size(); ++i) {
    check_pin_is_known(told->channels[i], device_->channels[i], setup_->drivers[i], found);
  }
}

std::shared_ptr<const DeviceVersion> DeviceFile::make_version(Diagnostics found) const {
  DeviceVersion version{device_, std::move(found), plugin_.plugin, instrument_, setup_};
  if (loading_ == Loading::continuous) {
    version.xml = teds::write_xml(without_secrets(resolved_));
    version.definitions = definitions_of(resolved_, plugin_.plugin.get());
  }
  return std::make_shared<const DeviceVersion>(std::move(version));
}

void DeviceFile::install(PluginRunner& runner, const RoleNames* needed) {
  const auto before = std::exchange(offer_, nullptr);
  const Plugin* plugin = plugin_.plugin.get();
  const bool bears_errors = loading_ == Loading::once && is_readable_;
  // How the file is to be read depends on its plugin.
  if (const bool has_teds = plugin != nullptr && plugin->info.has_teds; has_teds || has_own_teds_) {
    const teds::OwnTeds none_yet;
    describe(has_teds ? &none_yet : nullptr);
  }
  const bool awaits_plugin = !plugin_name_.empty() && plugin_ == PluginOffer();
  Diagnostics found = awaits_plugin ? Diagnostics() : read_faults_;
  bool is_ready = is_readable_ && plugin_name_.empty();
  if (plugin != nullptr && (bears_errors || !found.has_errors())) {
    is_ready = start(runner, needed, found);
  } else {
    instrument_.reset();
    setup_.reset();
  }
  if (is_ready && setup_ && setup_->teds) {
    learn_own_teds(found);
  }
  if (bears_errors || (is_ready && !found.has_errors())) {
    offer_ = make_version(std::exchange(found, {}));
    if (before && is_as_offered_ && before->xml == offer_->xml && before->setup == setup_) {
      offer_ = before;
    }
    is_as_offered_ = true;
  }
  if (!plugin_.fault.empty()) {
    const Place& place = device_->settings.place;
    found.error(place.file.empty() ? Place{sources_.front()} : place, "bad-plugin",
                fmt::format("Plugin {}: {}", text::quote(plugin_name_), plugin_.fault));
  }
  faults_ = std::move(found);
}

}  // namespace leafwise::ncap
