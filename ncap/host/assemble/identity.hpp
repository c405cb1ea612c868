#pragma once

// What decides whether two things are the same, across rigs, hosts and time.

#include <cstdint>
#include <string>

#include "teds/model/device.hpp"

namespace leafwise::ncap {

/// A device as its leaves' identities see it. It changes with the host, the serial number and every
/// calibration, so a swapped or recalibrated device shares no leaf with the one before.
std::string identity_of(const std::string& host, const teds::Device& device);

/// host:device/channel, from the identity of another host's channel.
std::string foreign_channel_name(const std::string& identity);

/// As in Window: an Input means the same whichever channel serves it.
std::uint64_t definition_of(const teds::Input& input);

/// The identity of a leaf that every host shares.
std::string global_identity(const std::string& label);

/// With other figures, it is another leaf than the one in an archive or on another host.
std::uint64_t digest_of(const teds::Quantity& quantity);

}  // namespace leafwise::ncap
