#pragma once

#include <memory>

#include "framework/host/device.hpp"
#include "framework/host/library.hpp"

namespace leafwise::host {

/// A device served by a library in this process, which it keeps loaded. Touches no hardware.
std::shared_ptr<Device> create_device(std::shared_ptr<const Library> library,
                                      const DeviceConfig& config);

}  // namespace leafwise::host
