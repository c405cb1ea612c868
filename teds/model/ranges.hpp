#pragma once

// Which of a channel's ranges its range="…" pins.

#include "teds/model/device.hpp"

namespace leafwise::teds {

std::optional<std::size_t> find_range(const Accuracy& accuracy, double up_to);

/// Behind a Conversion, the value's ranges are not the instrument's.
bool has_instrument_ranges(const Channel& channel, const Accuracy& accuracy);

/// Among the ranges of one of the channel's Accuracies.
std::optional<std::size_t> pinned_index(const Channel& channel, std::optional<double> pinned,
                                        const Accuracy& accuracy);
/// In the unit of raw, for the channel's plugin.
std::optional<double> pinned_raw_range(const Channel& channel, std::optional<double> pinned);

}  // namespace leafwise::teds
