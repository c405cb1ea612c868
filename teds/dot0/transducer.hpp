#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "teds/dot0/teds.hpp"
#include "teds/forms/transducer.hpp"

namespace leafwise::teds::dot0 {

/// When it was calibrated, and when it is due.
std::pair<std::optional<Time>, std::optional<Time>> calibration_dates(const Teds& teds);

/// One for each TransducerChannel TEDS, or one without a unit if there is none. A Calibration or
/// Name TEDS belongs to the channel before it, or to the first. Refuses a unit that a rig cannot
/// use.
std::vector<Transducer> describe(const std::vector<Teds>& all, Diagnostics& diagnostics);

}  // namespace leafwise::teds::dot0
