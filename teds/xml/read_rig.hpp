#pragma once

#include <optional>

#include "teds/model/rig.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {

/// As much of the rig as can be read; nothing if its version is unknown. Whether its expressions,
/// roles and labels make sense shows only when it is assembled.
std::optional<Rig> read_rig(Element root, Diagnostics& diagnostics);

}  // namespace leafwise::teds
