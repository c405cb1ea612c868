#include "ncap/daemon/sampling/device_file.hpp"

#include <algorithm>

#include "common/text/secrets.hpp"
#include "common/text/words.hpp"
#include "ncap/daemon/sampling/stamp.hpp"
#include "ncap/host/assemble/accuracy_builder.hpp"
#include "ncap/host/load/files.hpp"
#include "teds/import.hpp"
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
        mix_element(plugin != nullptr ? mix_text(0, plugin->digest()) : 0, channel);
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

teds::Device known_by_name(const std::filesystem::path& file) {
  teds::Device device;
  device.name = file.stem();
  return device;
}

/// The plugin's process sizes its leaves at the range that it was told of at the start.
void check_pin_is_known(const teds::Channel& told, const teds::Channel& learnt,
                        const std::optional<Driver>& driver, Diagnostics& found) {
  if (driver && !driver->leaves.empty() &&
      pinned_raw_range(told, told.range) != pinned_raw_range(learnt, learnt.range)) {
    found.error(learnt.place,
                fmt::format("Channel {}: its range must be known before its device is read; "
                            "Import a copy of the device's TEDS, or remove the range",
                            text::quote(learnt.name)));
  }
}

}  // namespace

std::vector<std::string> label_starts(const teds::Device& device, const DeviceSetup* setup) {
  std::vector<std::string> starts{device.name + "/"};
  for (std::size_t i = 0; i < device.channels.size(); ++i) {
    const teds::Channel& channel = device.channels[i];
    const auto add = [&](const std::string& term, const std::string& global_label) {
      starts.insert(starts.end(), {channel.role + ":" + term, global_label});
    };
    for (const teds::Quantity& quantity : channel.model.quantities) {
      add(quantity.name, quantity.global_label);
    }
    for (const teds::Stage& stage : channel.stages) {
      for (const teds::ErrorTerm& term : stage.terms) {
        add(term.name, term.global_label);
      }
    }
    if (channel.calibration) {
      add("calibration", "");
    }
    const std::optional<Driver> none;
    if (const auto& driver = setup != nullptr ? setup->drivers[i] : none) {
      for (const host::PluginLeaf& own : driver->leaves) {
        add(own.leaf.label, own.owner == host::PluginLeaf::Owner::global ? own.leaf.label : "");
      }
    }
  }
  std::erase(starts, "");
  return starts;
}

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
  unreadable_ = {};
  written_ = read_teds_root(sources_.front(), unreadable_);
  plugin_name_.clear();
  if (written_) {
    for (const std::filesystem::path& file : teds::imported_files(*written_)) {
      sources_.push_back(file);
      stamp_ = mix(stamp_, stamp_of(file));
    }
    const teds::Element* plugin = written_->child("Plugin");
    plugin_name_ = plugin != nullptr ? plugin->get("name") : "";
  }
}

bool DeviceFile::advance(PluginWatcher& plugins, InstrumentPool& pool) {
  const PluginOffer plugin = plugin_name_.empty() ? PluginOffer() : plugins.offer(plugin_name_);
  const bool has_news =
      instrument_ && (instrument_->setup() != setup_ || pool.would_replace(*instrument_));
  if (!std::exchange(is_new_, false) && plugin == plugin_ && !has_news) {
    return false;
  }
  plugin_ = plugin;
  if (written_) {
    install(*written_, pool);
  } else {
    device_ = known_by_name(sources_.front());
    instrument_.reset();
    offer_.reset();
    faults_ = unreadable_;
  }
  return true;
}

bool DeviceFile::start(InstrumentPool& pool, Diagnostics& found) {
  const auto before = std::exchange(instrument_, pool.instrument_for(*plugin_.plugin, device_));
  const bool is_retry = before && before->digest() == instrument_->digest();
  setup_ = instrument_->setup();
  if (!setup_ && is_retry) {
    // What was wrong stands until it is known to be mended.
    found = faults_;
  } else if (setup_ && !setup_->fault.empty()) {
    found.error(device_.settings.place,
                fmt::format("Plugin {}: {} ({})", text::quote(device_.plugin), setup_->fault,
                            plugin_.plugin->info().path.filename().string()));
  }
  return setup_ && setup_->fault.empty();
}

void DeviceFile::learn_own_teds(teds::Element& root, Diagnostics& found) {
  std::vector<std::string> names;
  for (const std::size_t channel : setup_->described) {
    names.push_back(device_.channels[channel].name);
  }
  const teds::OwnTeds own =
      teds::read_own_teds(setup_->teds.value_or(host::OwnTeds()), names, device_.place.file, found);
  if (auto learnt = teds::read_device(root, found, &own)) {
    for (std::size_t i = 0; i < learnt->channels.size(); ++i) {
      check_pin_is_known(device_.channels[i], learnt->channels[i], setup_->drivers[i], found);
    }
    device_ = std::move(*learnt);
  }
}

void DeviceFile::install(const teds::Element& written, InstrumentPool& pool) {
  const auto before = std::exchange(offer_, nullptr);
  const Plugin* plugin = plugin_.plugin.get();
  Diagnostics found;
  teds::Element root = written;
  const teds::OwnTeds none_yet;
  device_ = teds::read_device(root, found,
                              plugin != nullptr && plugin->info().has_teds ? &none_yet : nullptr)
                .value_or(known_by_name(sources_.front()));
  bool is_ready = plugin_name_.empty();
  if (plugin != nullptr && !found.has_errors()) {
    is_ready = start(pool, found);
  } else {
    instrument_.reset();
    setup_.reset();
    // How the file is to be read depends on its plugin.
    found = plugin == nullptr && !is_ready && plugin_.fault.empty() ? Diagnostics() : found;
  }
  if (is_ready && setup_ && setup_->teds) {
    root = written;
    learn_own_teds(root, found);
  }
  if (is_ready && !found.has_errors()) {
    offer_ = std::make_shared<const DeviceVersion>(
        DeviceVersion{device_, teds::write_xml(without_secrets(root)), found,
                      definitions_of(root, plugin), plugin_.plugin, instrument_, setup_});
    if (before && is_as_offered_ && before->xml == offer_->xml && before->setup == setup_) {
      offer_ = before;
    }
    is_as_offered_ = true;
    found = {};
  }
  if (!plugin_.fault.empty()) {
    found.error(device_.settings.place.file.empty() ? written.place : device_.settings.place,
                fmt::format("Plugin {}: {}", text::quote(plugin_name_), plugin_.fault));
  }
  faults_ = std::move(found);
}

}  // namespace leafwise::ncap
