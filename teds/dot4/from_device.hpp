#pragma once

#include <string>
#include <vector>

#include "teds/dot4/stream.hpp"
#include "teds/model/device.hpp"

namespace leafwise::teds::dot4 {

/// A channel whose Conversion is a straight line from an electrical signal. With limits it takes
/// template 30 to 33, and without them 25 or 27. Any other is refused. Adds to what is `lost`.
Bits from_channel(const Device& device, const Channel& channel, std::vector<std::string>& lost);

}  // namespace leafwise::teds::dot4
