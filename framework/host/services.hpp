#pragma once

#include "leafwise/plugin.h"

namespace leafwise::host {

/// What this host does for its plugins.
const leafwise_host& services();

}  // namespace leafwise::host
