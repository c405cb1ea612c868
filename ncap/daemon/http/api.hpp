#pragma once

#include <functional>
#include <memory>

#include "ncap/daemon/http/server.hpp"
#include "ncap/daemon/http/view.hpp"

namespace leafwise::ncap::http {

/// The routes that openapi.json describes.
std::unique_ptr<Service> make_api(std::function<View()> look);

}  // namespace leafwise::ncap::http
