#include "ncap/host/load/description.hpp"

#include <algorithm>

#include "common/text/words.hpp"

namespace leafwise::ncap {
namespace {

/// So that the rest of the rig can be checked before the device has told its TEDS.
std::shared_ptr<const teds::Device> with_units_assumed(teds::Device device,
                                                       const Selection& selection) {
  std::map<std::string, Unit> wanted;
  const auto collect = [&](const teds::Model& model) {
    for (const teds::Input& input : model.inputs) {
      wanted.try_emplace(input.role, input.unit);
    }
  };
  collect(selection.rig->rig.model);
  for (const auto& [file, version] : selection.devices) {
    for (const teds::Channel& channel : version->device->channels) {
      collect(channel.model);
    }
  }
  for (teds::Channel& channel : device.channels) {
    if (channel.is_pending) {
      channel.unit = channel.raw_unit = wanted[channel.role];
    }
  }
  return std::make_shared<const teds::Device>(std::move(device));
}

/// Its reading may be exact where a user believes that an Input corrects it.
void check_inputs_are_used(const teds::Channel& channel, Diagnostics& diagnostics) {
  for (const teds::Input& input : channel.model.inputs) {
    if (!channel.conversion || !channel.conversion->expression.uses(input.name)) {
      diagnostics.warning(input.place, "unused",
                          fmt::format("Input {}: nothing uses it, so it adds no "
                                      "uncertainty; use it in a Conversion, or remove it",
                                      text::quote(input.name)));
    }
  }
}

}  // namespace

RigDescription::RigDescription(Selection chosen, Loading loading)
    : selection(std::move(chosen)),
      diagnostics(selection.rig->diagnostics),
      rig(selection.rig->rig),
      sheets(take_devices()),
      roles(rig, sheets, diagnostics,
            loading == Loading::once ? Severity::error : Severity::warning) {
  for (Device& device : devices) {
    take_drivers(device, loading);
  }
}

DeviceSheets RigDescription::take_devices() {
  DeviceSheets all;
  std::map<std::string, Place> names;
  for (const auto& [file, version] : selection.devices) {
    const teds::Device& device = *version->device;
    diagnostics.add(version->diagnostics);
    if (const auto [first, is_new] = names.try_emplace(device.name, device.place); !is_new) {
      diagnostics.error(
          device.place, "duplicate-name",
          fmt::format("Meta: the device in {} is named {} too; give each its own name",
                      to_string(first->second), text::quote(device.name)),
          {first->second});
      continue;
    }
    devices.push_back({version});
    all.push_back(std::ranges::any_of(device.channels, &teds::Channel::is_pending)
                      ? with_units_assumed(device, selection)
                      : version->device);
  }
  return all;
}

void RigDescription::take_drivers(Device& device, Loading loading) {
  device.first = drivers.size();
  const teds::Device& sheet = *device.version->device;
  const DeviceSetup* setup = device.version->setup.get();
  for (std::size_t i = 0; i < sheet.channels.size(); ++i) {
    const teds::Channel& channel = sheet.channels[i];
    auto& driver = drivers.emplace_back();
    if (!roles.offers()[device.first + i].is_needed || channel.is_faulty) {
      continue;
    }
    if (setup != nullptr && !setup->refusals[i].empty()) {
      diagnostics.error(
          channel.source.place, "bad-source",
          fmt::format("Source of {}: {}", text::quote(channel.name), setup->refusals[i]));
    } else if (setup != nullptr) {
      driver = setup->drivers[i];
    } else if (channel.has_raw && loading == Loading::continuous) {
      diagnostics.warning(channel.place, "unread",
                          fmt::format("Channel {}: nothing reads it; give the device a Plugin, or "
                                      "the channel a Conversion of its inputs",
                                      text::quote(channel.name)));
    }
    if (driver && !driver->is_module()) {
      device.read.push_back(i);
    }
    if (driver ? !driver->is_module() : !channel.has_raw || sheet.plugin.empty()) {
      check_inputs_are_used(channel, diagnostics);
    }
  }
}

}  // namespace leafwise::ncap
