#pragma once

// How the daemon is doing, as JSON. A key may be added here, but never changed or removed.

#include <nlohmann/json_fwd.hpp>

#include "ncap/daemon/http/view.hpp"

namespace leafwise::ncap::http {

nlohmann::ordered_json devices_json(const View& view);
nlohmann::ordered_json diagnostics_json(const View& view);
nlohmann::ordered_json tree_json(const Configuration& configuration);
/// Its "status" is "failing" where the daemon itself cannot do its job.
nlohmann::ordered_json health_json(const View& view);

}  // namespace leafwise::ncap::http
