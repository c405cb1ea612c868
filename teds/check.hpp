#pragma once

#include <optional>

#include "teds/model/device.hpp"
#include "teds/source.hpp"

namespace leafwise::teds {

/// Reads the device or rig of ours that the source holds, if it holds one.
std::optional<Device> read_own(const Source& source, Diagnostics& diagnostics);

/// What can be read but is odd, incomplete or out of date. `device` is that of read_own().
void check_meaning(const Source& source, const std::optional<Device>& device,
                   Diagnostics& diagnostics);

}  // namespace leafwise::teds
