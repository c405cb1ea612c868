#pragma once

#include <optional>

#include "teds/model/device.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {

struct OwnTeds;

/// As much of a TEDS as can be read, checked as far as it can be without a rig or its plugin;
/// nothing if its version is unknown. `root` is left in its canonical spelling, with what it
/// imports written out. `own` is given for a device that carries its own TEDS.
std::optional<Device> read_device(Element& root, Diagnostics& diagnostics,
                                  const OwnTeds* own = nullptr);

}  // namespace leafwise::teds
