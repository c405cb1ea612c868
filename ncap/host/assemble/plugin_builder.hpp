#pragma once

// A plugin's part of a channel: its output, and the leaves that it reports.

#include <span>
#include <vector>

#include "ncap/host/assemble/channel_context.hpp"
#include "ncap/host/load/description.hpp"

namespace leafwise::ncap {

/// The inputs of the graph that one sensor's reading fills.
struct ReadingInputs {
  NodeId value;
  NodeId status;
  NodeId range;
  NodeId time;
  /// For each leaf whose component comes with the reading: its index, and its input.
  std::vector<std::pair<std::size_t, NodeId>> components;
};

/// The errors that a sensor's own leaves add to its reading. Adds to `inputs.components`.
NodeId sensor_errors(ChannelContext& context, const Driver& driver, ReadingInputs& inputs,
                     NodeId range);

NodeId module_output(ChannelContext& context, const Driver& driver, std::span<const NodeId> inputs,
                     NodeId range);

}  // namespace leafwise::ncap
