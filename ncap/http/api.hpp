#pragma once

#include <functional>
#include <memory>

#include "ncap/http/server.hpp"
#include "ncap/http/view.hpp"

namespace leafwise::ncap::http {

/// The routes that openapi.json describes.
std::unique_ptr<Service> make_api(std::function<View()> look);

}  // namespace leafwise::ncap::http
