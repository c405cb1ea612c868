#pragma once

// From an indication x to the value x + c(x).
//
// A table takes the correction c and its uncertainty linearly between its points, and holds the
// outer points' beyond them. The points of one certificate come from one reference, so their errors
// are one leaf, and do not average between two points. A fit is the polynomial Σ cₖ·(x − x̄)ᵏ, whose
// coefficients are leaves of one ensemble.
//
// Between the points x₀ and x₁, a straight line misses a curve by about |c″/2|·(x − x₀)(x₁ − x).
// The greater of the second divided differences with the points on either side stands for c″/2.

#include "ncap/host/assemble/channel_context.hpp"

namespace leafwise::ncap {

struct Calibrated {
  NodeId value;
  /// How far the table or the fit may lie from the true curve, unless a leaf allows for that.
  NodeId misfit;
  /// That of its points, if they have sizes.
  std::optional<NodeId> u;
};

/// `time` is the reading's, in microseconds since 1970.
Calibrated calibrate(ChannelContext& context, const teds::Calibration& calibration,
                     NodeId indication, NodeId time);
/// Warns where the misfit exceeds the calibration's u, or without one, the u of the `accuracy`.
void check_misfit(ChannelContext& context, const Calibrated& calibrated, NodeId accuracy);

}  // namespace leafwise::ncap
