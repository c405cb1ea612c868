#pragma once

#include <nlohmann/json_fwd.hpp>

#include "ncap/daemon/http/message.hpp"
#include "ncap/daemon/http/view.hpp"

namespace leafwise::ncap::http {

/// Past results from the record, or with `at` the explanation of one sample.
nlohmann::ordered_json history_json(const Target& target, const View& view);

}  // namespace leafwise::ncap::http
