#pragma once

// The read services of the HTTP API of IEEE 1451.0-2007. Each device is a TIM, and its channels
// count from 1.

#include <string>
#include <vector>

#include "ncap/daemon/http/message.hpp"
#include "ncap/daemon/sampling/published_sample.hpp"

namespace leafwise::ncap::http {

/// Such as "/1451/Discovery/TIMDiscovery".
std::vector<std::string> dot0_paths();

/// For a target under /1451/.
Response answer_dot0(const Target& target, const PublishedSample& sample);

}  // namespace leafwise::ncap::http
