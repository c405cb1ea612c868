#include "ncap/host/acquire/acquisition.hpp"

#include <algorithm>

namespace leafwise::ncap {

Acquisition::Acquisition(const Roles& roles, Drivers& drivers, const std::vector<ChannelId>& wanted,
                         std::map<ChannelId, double> typed)
    : roles_(roles), drivers_(drivers), typed_(std::move(typed)) {
  std::vector<std::vector<std::pair<ChannelId, const Driver*>>> devices;
  for (ChannelId id = 0; id < drivers.size(); ++id) {
    if (const auto& driver = drivers[id]) {
      if (devices.empty() || devices.back().back().second->device != driver->device) {
        devices.emplace_back();
      }
      devices.back().emplace_back(id, &*driver);
    }
  }
  for (const auto& device : devices) {
    std::vector<ChannelId> channels;
    std::vector<ChannelId> read;
    std::vector<std::size_t> indices;
    std::vector<std::size_t> read_indices;
    for (const auto& [id, driver] : device) {
      channels.push_back(id);
      indices.push_back(driver->index);
      if (std::ranges::binary_search(wanted, id)) {
        read.push_back(id);
        read_indices.push_back(driver->index);
      }
    }
    if (!read.empty()) {
      sources_.push_back({channels, read, {device.front().second->device, indices, read_indices}});
    }
  }
}

void Acquisition::revise(const Source& source, Revision revision) {
  for (std::size_t i = 0; i < source.channels.size(); ++i) {
    if (auto& driver = drivers_[source.channels[i]]) {
      leaves_changed_ = leaves_changed_ || revision.leaves[i] != driver->leaves;
      driver->leaves = std::move(revision.leaves[i]);
    }
  }
  if (revision.teds) {
    descriptions_.push_back({source.wanted, std::move(*revision.teds)});
  }
}

Sample Acquisition::take() {
  Sample sample{.readings = std::vector<host::Reading>(drivers_.size())};
  std::optional<Time> latest;
  for (Source& source : sources_) {
    auto [readings, revision] = source.connection.read();
    if (revision) {
      revise(source, std::move(*revision));
    }
    for (std::size_t i = 0; i < readings.size(); ++i) {
      const ChannelId id = source.wanted[i];
      host::Reading& reading = sample.readings[id] = std::move(readings[i]);
      if (reading.status != Status::good) {
        reading.reason = roles_.offers()[id].name() + ": " + reading.reason;
      }
      latest = std::max(latest, reading.time);
      sample.is_dated = sample.is_dated || reading.time || !reading.replayed;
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
