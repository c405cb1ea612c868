#include "ncap/run/acquisition.hpp"

#include <algorithm>

#include "framework/host/device.hpp"

namespace leafwise::ncap {

Acquisition::Acquisition(const Roles& roles, Drivers& drivers, const std::vector<ChannelId>& wanted,
                         std::map<ChannelId, double> typed)
    : roles_(roles), drivers_(drivers), typed_(std::move(typed)) {
  for (ChannelId id = 0; id < drivers.size(); ++id) {
    const auto& driver = drivers[id];
    if (!driver) {
      continue;
    }
    if (connections_.empty() || connections_.back().device != driver->device) {
      connections_.push_back({driver->device});
    }
    connections_.back().channels.push_back(id);
    if (std::ranges::binary_search(wanted, id)) {
      connections_.back().wanted.push_back(id);
      connections_.back().indices.push_back(driver->index);
    }
  }
  std::erase_if(connections_,
                [](const Connection& connection) { return connection.wanted.empty(); });
}

void Acquisition::revise(const Connection& connection) {
  for (const ChannelId id : connection.channels) {
    if (auto& driver = drivers_[id]) {
      auto leaves = connection.device->leaves(driver->index);
      leaves_changed_ = leaves_changed_ || leaves != driver->leaves;
      driver->leaves = std::move(leaves);
    }
  }
  if (auto teds = connection.device->teds()) {
    descriptions_.push_back({connection.wanted, std::move(*teds)});
  }
}

std::vector<host::Reading> Acquisition::read(Connection& connection) {
  if (connection.back_off.allows(BackOff::Clock::now())) {
    try {
      if (!connection.is_open) {
        connection.device->connect(connection.indices);
        connection.is_open = true;
      }
      host::Samples samples = connection.device->read(1);
      if (connection.revision != samples.revision) {
        revise(connection);
      }
      connection.revision = samples.revision;
      connection.back_off.succeed();
      return std::move(samples.readings);
    } catch (const host::DeviceError& error) {
      connection.fault = error.what();
      connection.back_off.fail(BackOff::Clock::now());
    }
  }
  return {connection.wanted.size(), host::Reading{.reason = connection.fault}};
}

Sample Acquisition::take() {
  Sample sample{.readings = std::vector<host::Reading>(drivers_.size())};
  std::optional<Time> latest;
  for (Connection& connection : connections_) {
    std::vector<host::Reading> readings = read(connection);
    for (std::size_t i = 0; i < readings.size(); ++i) {
      const ChannelId id = connection.wanted[i];
      host::Reading& reading = sample.readings[id] = std::move(readings[i]);
      if (reading.status != Status::good) {
        reading.reason = roles_.offers()[id].name() + ": " + reading.reason;
      }
      latest = std::max(latest, reading.time);
    }
  }
  for (const auto& [id, value] : typed_) {
    sample.readings[id] = {.value = value, .status = Status::good};
  }
  const Time clock = now();
  sample.time = latest.value_or(clock);
  for (host::Reading& reading : sample.readings) {
    reading.time = reading.time.value_or(clock);
  }
  return sample;
}

}  // namespace leafwise::ncap
