#pragma once

#include <optional>

#include "ncap/host/assemble/channel_context.hpp"
#include "teds/model/ranges.hpp"

namespace leafwise::ncap {

/// The standard uncertainty of a term that is no gain. `u` is that of an amount of 1.
NodeId size_at(Graph& graph, const std::vector<teds::Amount>& amounts, double u, NodeId magnitude);

/// Adds the leaves that a channel's TEDS declares, each on the range that is in use.
class AccuracyBuilder {
 public:
  /// `reported` is the range that the plugin reports, in the unit of raw, or 0.
  AccuracyBuilder(ChannelContext& context, NodeId reported);

  /// The errors of all stages on raw, or of all on the value, for x in their unit. They are 0 at
  /// the estimate, and to be added to x. The range follows what the instrument has `shown`.
  NodeId errors(NodeId x, NodeId shown, bool on_raw);

  /// After both: reports a range that the plugin reports and no stage knows.
  void check_reported_range();

  /// The u of all terms in the channel's unit, without those before a Conversion.
  [[nodiscard]] NodeId u() const { return graph_.apply(Op::sqrt, variance_); }
  /// 1 where the ranges in use state nothing but a resolution and noise, else 0.
  [[nodiscard]] NodeId lacks_accuracy() const { return lacks_accuracy_; }

 private:
  struct StageErrors {
    NodeId sum;
    NodeId variance;
  };

  StageErrors stage_errors(const teds::Stage& stage, NodeId x, NodeId shown);
  /// The term's error on that range, and its standard uncertainty.
  std::pair<NodeId, NodeId> term_error(const teds::Accuracy& accuracy, const teds::ErrorTerm& term,
                                       const LeafPtr& leaf, std::size_t range, NodeId x,
                                       NodeId magnitude);
  NodeId choose_range(const teds::Accuracy& accuracy, NodeId magnitude);
  LeafPtr add_leaf(const teds::Stage& stage, const teds::ErrorTerm& term, std::size_t range_switch);

  ChannelContext& context_;
  Graph& graph_;
  NodeId reported_;
  std::optional<NodeId> knows_reported_;
  NodeId lacks_accuracy_;
  NodeId variance_;
};

}  // namespace leafwise::ncap
