#pragma once

// One channel as part of the tree:
//
//     reading or module → + errors on raw → conversion → calibration → + errors on the value
//
// Most instruments know nothing of uncertainty. For them the host adds the leaves that the TEDS
// declares, as Hall's role control module does, and the tree cannot tell them from a plugin's.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ncap/host/assemble/plugin_builder.hpp"

namespace leafwise::ncap {

/// What a role gives an Input.
struct Supply {
  Value value;
  /// A Status, as a number.
  NodeId status;
};

struct BuiltChannel {
  Supply supply;
  /// None for a channel that is computed.
  std::optional<ReadingInputs> reading;
  /// device/channel
  std::string name;
  /// As in Estimate::channels.
  std::string identity;
  std::vector<LeafPtr> leaves;
};

/// `inputs` has an entry for each of the channel's Inputs, and `time` is the sample's.
BuiltChannel build_channel(ChannelContext& context, const std::optional<Driver>& driver,
                           std::span<const Supply> inputs, NodeId time);

}  // namespace leafwise::ncap
