#pragma once

// From an indication x to the value x + c(x).
//
// A table takes the correction c and its uncertainty linearly between its points, and holds the
// outer points' beyond them. The points of one certificate come from one reference, so their errors
// are one leaf, and do not average between two points. A fit is the polynomial Σ cₖ·(x − x̄)ᵏ, whose
// coefficients are leaves of one ensemble.

#include "ncap/host/assemble/channel_context.hpp"

namespace leafwise::ncap {

/// `time` is the reading's, in microseconds since 1970.
NodeId calibrate(ChannelContext& context, const teds::Calibration& calibration, NodeId indication,
                 NodeId time);

}  // namespace leafwise::ncap
