#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "ncap/host/assemble/channel_builder.hpp"

namespace leafwise::ncap {

struct Output {
  const teds::Measurand* measurand;
  Value value;
};

/// A rig as one graph. It points into the RigDescription.
struct Assembly {
  std::shared_ptr<const Graph> graph;
  /// The input for the sample's time.
  NodeId time = 0;
  /// By ChannelId. One that is faulty, or lacks an input, is not built.
  std::vector<std::optional<BuiltChannel>> channels;
  /// In the order of the rig file.
  std::vector<Output> outputs;
  /// The values of the rig's Inputs, in that order too.
  std::vector<NodeId> inputs;
  /// All but those that readings bring along.
  std::vector<LeafPtr> leaves;

  [[nodiscard]] std::vector<NodeId> output_nodes() const;
  /// For a channel that is built, and is read.
  [[nodiscard]] const ReadingInputs& reading_of(ChannelId channel) const;
};

/// Joins roles to channels. The assembly is whole only if no error has been reported.
Assembly assemble(const RigDescription& description, const Choices& choices,
                  Diagnostics& diagnostics);

}  // namespace leafwise::ncap
