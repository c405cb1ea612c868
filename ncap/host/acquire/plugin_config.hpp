#pragma once

// What a plugin is told of a TEDS.

#include "framework/host/device.hpp"
#include "teds/model/device.hpp"

namespace leafwise::ncap {

host::DeviceConfig device_config(const teds::Device& device);
host::ChannelConfig channel_config(const teds::Channel& channel);

}  // namespace leafwise::ncap
