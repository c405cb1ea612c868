#pragma once

// Devices whose plugins hand over their TEDS. Until then their channels are pending.

#include <set>
#include <string>
#include <vector>

#include "ncap/host/load/roles.hpp"

namespace leafwise::host {
class Catalogue;
}

namespace leafwise::ncap {

/// The files of such devices, among those that the rig needs. It reports no faults.
std::set<std::string> self_describing_files(const RigFiles& files, host::Catalogue& catalogue);

/// Gives each pending channel the unit that its role is asked for in, so that the rest of the rig
/// can be checked.
void assume_units(RigFiles& files);

/// Reads the device's kept XML again with the TEDS of those channels.
/// They stay where they are in memory, so Roles still holds.
void learn_teds(RigFiles& files, const std::vector<Offer>& channels,
                const std::vector<std::vector<std::uint8_t>>& frames, Diagnostics& diagnostics);

}  // namespace leafwise::ncap
