#pragma once

#include <string>

#include "ncap/daemon/http/view.hpp"

namespace leafwise::ncap::http {

/// In the text format of Prometheus.
std::string metrics(const View& view);

}  // namespace leafwise::ncap::http
