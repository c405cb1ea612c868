#pragma once

// The settings of every plugin that speaks to an MQTT broker.

#include <leafwise/plugin.hpp>
#include <vector>

#include "common/mqtt/broker.hpp"
#include "common/text/time.hpp"

namespace leafwise::broker {

/// Touches no network.
mqtt::Broker read_broker(const sdk::DeviceConfig& config);
/// A setting such as "2 s", with its default in seconds.
Clock::duration read_duration(const sdk::Settings& config, const char* name, double usual);

/// With `is_shared`, the devices of one broker run in one process.
std::vector<sdk::Setting> with_broker_settings(const std::vector<sdk::Setting>& own,
                                               bool is_shared = false);

}  // namespace leafwise::broker
