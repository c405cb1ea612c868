#include "ncap/host/load/drivers.hpp"

#include "common/text/words.hpp"
#include "framework/host/catalogue.hpp"
#include "framework/host/loaded_device.hpp"
#include "ncap/host/acquire/plugin_config.hpp"

namespace leafwise::ncap {
namespace {

/// A driver that lacks only its channel.
std::optional<Driver> start_device(const teds::Device& device, host::Catalogue& catalogue,
                                   Diagnostics& diagnostics) {
  std::optional<Driver> driver;
  diagnostics.attempt(device.settings.place, "Plugin " + text::quote(device.plugin), [&] {
    const auto library = catalogue.load(device.plugin);
    try {
      driver = {.device = host::create_device(library, device_config(device)),
                .plugin = device.plugin + " " + library->info().version};
    } catch (const host::DeviceError& error) {
      refuse("{} ({})", error.what(), library->info().path.filename().string());
    }
  });
  return driver;
}

std::optional<Driver> start_channel(const Driver& blank, const teds::Channel& channel,
                                    Diagnostics& diagnostics) {
  try {
    Driver driver = add_channel(*blank.device, channel_config(channel));
    driver.device = blank.device;
    driver.plugin = blank.plugin;
    return driver;
  } catch (const host::DeviceError& error) {
    report_refused_source(channel, error.what(), diagnostics);
    return std::nullopt;
  }
}

}  // namespace

Driver add_channel(host::Device& device, const host::ChannelConfig& config) {
  const auto [index, kind, reports_range] = device.add_channel(config);
  return {
      .index = index, .kind = kind, .reports_range = reports_range, .leaves = device.leaves(index)};
}

void report_refused_source(const teds::Channel& channel, const std::string& refusal,
                           Diagnostics& diagnostics) {
  diagnostics.error(channel.source.place,
                    fmt::format("Source of {}: {}", text::quote(channel.name), refusal));
}

void check_inputs_are_used(const teds::Channel& channel, Diagnostics& diagnostics) {
  for (const teds::Input& input : channel.model.inputs) {
    if (!channel.conversion || !channel.conversion->expression.uses(input.name)) {
      diagnostics.warning(input.place,
                          fmt::format("Input {}: nothing uses it, so it adds no "
                                      "uncertainty; use it in a Conversion, or remove it",
                                      text::quote(input.name)));
    }
  }
}

Drivers create_drivers(const Roles& roles, host::Catalogue& catalogue, Diagnostics& diagnostics) {
  Drivers drivers(roles.offers().size());
  const teds::Device* started = nullptr;
  std::optional<Driver> blank;
  for (ChannelId id = 0; id < drivers.size(); ++id) {
    const auto& [device, channel, is_needed] = roles.offers()[id];
    if (is_needed && channel->has_raw && !device->plugin.empty()) {
      if (std::exchange(started, device) != device) {
        blank = start_device(*device, catalogue, diagnostics);
      }
      if (!blank || channel->is_faulty) {
        continue;
      }
      drivers[id] = start_channel(*blank, *channel, diagnostics);
      if (const auto& driver = drivers[id]; !driver || driver->is_module()) {
        continue;
      }
    }
    if (is_needed && !channel->is_faulty) {
      check_inputs_are_used(*channel, diagnostics);
    }
  }
  return drivers;
}

}  // namespace leafwise::ncap
