#include "ncap/host/acquire/instrument.hpp"

#include <algorithm>

#include "ncap/host/acquire/process.hpp"

namespace leafwise::ncap {
namespace {

/// Sensors stay with the device that had them first.
void add_channels(const std::shared_ptr<host::Device>& device, const std::string& plugin,
                  const ChannelConfigs& channels, DeviceSetup& setup) {
  for (std::size_t i = 0; i < channels.size(); ++i) {
    try {
      if (channels[i]) {
        const auto [index, kind, reports_range] = device->add_channel(*channels[i]);
        if (auto& driver = setup.drivers[i]; !driver || driver->is_module()) {
          driver = {device, index, kind, reports_range, device->leaves(index), plugin};
        }
      }
    } catch (const ProcessFault&) {
      throw;
    } catch (const host::DeviceError& error) {
      setup.refusals[i] = error.what();
    }
  }
}

}  // namespace

void Instrument::set_up(const std::string& plugin, const ChannelConfigs& channels,
                        const Create& device, const Create& for_modules) {
  DeviceSetup setup{.drivers = Drivers(channels.size()),
                    .refusals = std::vector<std::string>(channels.size())};
  try {
    device_ = device();
    add_channels(device_, plugin, channels, setup);
    const auto is_module = [](const auto& driver) { return driver && driver->is_module(); };
    if (for_modules && std::ranges::any_of(setup.drivers, is_module)) {
      add_channels(for_modules(), plugin, channels, setup);
    }
  } catch (const host::DeviceError& error) {
    setup.fault = error.what();
  }
  setup_ = std::make_shared<const DeviceSetup>(std::move(setup));
}

void Instrument::connect() {
  std::vector<std::size_t> indices;
  for (const std::size_t sensor : sensors_) {
    if (const auto& driver = setup_->drivers[sensor]) {
      indices.push_back(driver->index);
    }
  }
  device_->connect(indices);
  is_open_ = true;
}

void Instrument::revise_setup() {
  DeviceSetup next = *setup_;
  bool differs = false;
  for (auto& driver : next.drivers) {
    if (!driver) {
      continue;
    }
    if (auto leaves = device_->leaves(driver->index); leaves != driver->leaves) {
      if (driver->device == device_) {
        driver->leaves = std::move(leaves);
        differs = true;
      } else {
        lose_modules();
      }
    }
  }
  next.teds = device_->teds();
  next.described = sensors_;
  if (differs || (next.teds && (next.teds != setup_->teds || sensors_ != setup_->described))) {
    setup_ = std::make_shared<const DeviceSetup>(std::move(next));
  }
}

std::vector<host::Reading> Instrument::read(const std::vector<std::size_t>& sensors) {
  if (sensors != sensors_) {
    sensors_ = sensors;
    relays_.assign(sensors.size(), {});
    is_open_ = false;
    revision_.reset();
    end_pause();
  }
  if (!sensors.empty() && back_off_.allows(Clock::now())) {
    try {
      if (!is_open_) {
        connect();
      }
      host::Samples samples = device_->read(1);
      if (revision_ != samples.revision) {
        revise_setup();
      }
      for (std::size_t i = 0; i < relays_.size(); ++i) {
        relays_[i].take(samples.readings[i]);
      }
      revision_ = samples.revision;
      back_off_.succeed();
      return std::move(samples.readings);
    } catch (const host::DeviceError& error) {
      fault_ = error.what();
      back_off_.fail(Clock::now());
    }
  }
  return {sensors.size(), host::Reading{.reason = fault_}};
}

}  // namespace leafwise::ncap
