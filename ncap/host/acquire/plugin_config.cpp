#include "ncap/host/acquire/plugin_config.hpp"

#include <filesystem>

#include "common/text/words.hpp"
#include "teds/model/ranges.hpp"

namespace leafwise::ncap {
namespace {

host::Settings to_settings(const teds::PluginSettings& written) {
  host::Settings settings = written.values;
  for (auto& [name, value] : settings) {
    value = text::plain(value);
  }
  return settings;
}

}  // namespace

host::DeviceConfig device_config(const teds::Device& device) {
  return {device.name,
          device.manufacturer,
          device.model,
          device.serial,
          std::filesystem::path(device.place.file).parent_path().string(),
          to_settings(device.settings)};
}

host::ChannelConfig channel_config(const teds::Channel& channel) {
  host::ChannelConfig config{channel.name, channel.raw_unit.name, to_settings(channel.source)};
  for (const teds::Input& input : channel.model.inputs) {
    config.inputs.emplace_back(input.name, input.unit.name);
  }
  config.range = pinned_raw_range(channel, channel.range).value_or(0);
  return config;
}

}  // namespace leafwise::ncap
