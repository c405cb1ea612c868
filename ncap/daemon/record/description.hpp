#pragma once

// A version of a rig or a device as the record keeps it, in JSON.

#include <string>

#include "ncap/daemon/sampling/configuration.hpp"

namespace leafwise::ncap {

std::string rig_description(const Configuration& configuration);
std::string device_description(const Configuration& configuration, std::size_t device);

}  // namespace leafwise::ncap
