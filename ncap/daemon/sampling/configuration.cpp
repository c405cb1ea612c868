#include "ncap/daemon/sampling/configuration.hpp"

#include <set>

#include "common/text/words.hpp"
#include "ncap/daemon/sampling/device_version.hpp"
#include "ncap/host/load/self_description.hpp"

namespace leafwise::ncap {
namespace {

constexpr unsigned last_possible_tim_id = 0xFFFF;

RigFiles files_of(const Selection& selection, Diagnostics& diagnostics) {
  RigFiles files{selection.rig->rig};
  diagnostics.add(selection.rig->warnings);
  std::map<std::string, Place> names;
  for (const auto& [file, version] : selection.devices) {
    const teds::Device& device = files.devices.emplace_back(version->device);
    diagnostics.add(version->warnings);
    if (const auto [first, is_new] = names.try_emplace(device.name, device.place); !is_new) {
      report_same_name(device, first->second, diagnostics);
    }
  }
  assume_units(files);
  return files;
}

}  // namespace

Configuration::Configuration(Selection chosen, const std::vector<std::string>& absent,
                             const Configuration* previous)
    : selection(std::move(chosen)),
      number(previous != nullptr ? previous->number + 1 : 1),
      files(files_of(selection, diagnostics)),
      roles(files, diagnostics, Severity::warning) {
  for (const auto& [file, version] : selection.devices) {
    add_device(version);
  }
  number_devices(previous);
  assembly = assemble(files, roles, drivers, {.absent = absent}, diagnostics);
  for (const Device& device : devices) {
    for (std::size_t i = 0; i < device.version->definitions.size(); ++i) {
      const auto& built = assembly.channels[device.first + i];
      if (built && roles.offers()[device.first + i].is_needed) {
        definitions[built->identity] = device.version->definitions[i];
      }
    }
  }
}

void Configuration::add_device(const std::shared_ptr<const DeviceVersion>& version) {
  Device& device = devices.emplace_back(Device{version, drivers.size()});
  const DeviceSetup* setup = version->setup.get();
  for (std::size_t i = 0; i < version->device.channels.size(); ++i) {
    const teds::Channel& channel = version->device.channels[i];
    auto& driver = drivers.emplace_back();
    if (!roles.offers()[device.first + i].is_needed) {
      continue;
    }
    if (setup != nullptr && !setup->refusals[i].empty()) {
      report_refused_source(channel, setup->refusals[i], diagnostics);
    } else if (setup != nullptr) {
      driver = setup->drivers[i];
    } else if (channel.has_raw) {
      diagnostics.warning(channel.place,
                          fmt::format("Channel {}: nothing reads it; give the device a Plugin, or "
                                      "the channel a Conversion of its inputs",
                                      text::quote(channel.name)));
    }
    if (driver && !driver->is_module()) {
      device.read.push_back(i);
    }
    if (!driver || !driver->is_module()) {
      check_inputs_are_used(channel, diagnostics);
    }
  }
}

void Configuration::number_devices(const Configuration* previous) {
  std::map<std::string, unsigned> known;
  std::set<unsigned> taken;
  if (previous != nullptr) {
    last_tim_id_ = previous->last_tim_id_;
    for (const Device& device : previous->devices) {
      taken.insert(known[device.version->device.name] = device.tim_id);
    }
  }
  for (Device& device : devices) {
    device.tim_id = known[device.version->device.name];
    while (device.tim_id == 0) {
      last_tim_id_ = (last_tim_id_ % last_possible_tim_id) + 1;
      device.tim_id = taken.contains(last_tim_id_) ? 0 : last_tim_id_;
    }
  }
}

}  // namespace leafwise::ncap
