#pragma once

// What decides whether two things are the same, across rigs, hosts and time.

#include <cstdint>
#include <string>

#include "framework/gum/identity.hpp"
#include "teds/model/device.hpp"

namespace leafwise::ncap {

/// A device as its leaves' identities see it. It changes with the host, the serial number and every
/// calibration, so a swapped or recalibrated device shares no leaf with the one before.
Owner owner_of(const std::string& host, const teds::Device& device);

/// As in Window: an Input means the same whichever channel serves it.
std::uint64_t definition_of(const teds::Input& input);

/// With other figures, it is another leaf than the one in an archive or on another host.
std::uint64_t digest_of(const teds::Quantity& quantity);

}  // namespace leafwise::ncap
