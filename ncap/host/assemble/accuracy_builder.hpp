#pragma once

#include <optional>

#include "ncap/host/assemble/channel_context.hpp"
#include "teds/model/ranges.hpp"

namespace leafwise::ncap {

/// Adds the leaves that a channel's TEDS declares, each on the range that is in use.
class AccuracyBuilder {
 public:
  /// `reported` is the range that the plugin reports, in the unit of raw, or 0.
  AccuracyBuilder(ChannelContext& context, NodeId reported);

  /// The errors of all stages on raw, or of all on the value, for x in their unit. They are 0 at
  /// the estimate, and to be added to x.
  NodeId errors(const Value& x, bool on_raw);

  /// After both: reports a range that the plugin reports and no stage knows.
  void check_reported_range();

  /// 1 where the ranges in use state nothing but a resolution, else 0.
  [[nodiscard]] NodeId lacks_accuracy() const { return lacks_accuracy_; }

 private:
  NodeId stage_errors(const teds::Stage& stage, NodeId x);
  NodeId choose_range(const teds::Accuracy& accuracy, NodeId magnitude);
  LeafPtr add_leaf(const teds::Stage& stage, const teds::ErrorTerm& term, std::size_t range_switch);

  ChannelContext& context_;
  Graph& graph_;
  NodeId reported_;
  std::optional<NodeId> knows_reported_;
  NodeId lacks_accuracy_;
};

}  // namespace leafwise::ncap
