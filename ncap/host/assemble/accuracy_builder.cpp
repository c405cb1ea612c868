#include "ncap/host/assemble/accuracy_builder.hpp"

#include <algorithm>
#include <array>

#include "common/text/number.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise::ncap {
namespace {

using teds::Accuracy;
using teds::TermKind;

/// What of that size is "of reading", with the sign of x. Of an "or", the steepest side counts.
NodeId size_of_reading(Graph& graph, const std::vector<teds::Amount>& amounts, double u, NodeId x) {
  const double ratio = std::ranges::max(amounts, {}, &teds::Amount::of_reading).of_reading;
  return ratio == 0 ? graph.constant(0) : graph.affine(x, u * ratio);
}

}  // namespace

NodeId size_at(Graph& graph, const std::vector<teds::Amount>& amounts, double u, NodeId magnitude) {
  std::optional<NodeId> size;
  for (const auto& [absolute, of_reading] : amounts) {
    const NodeId side = of_reading == 0 ? graph.constant(u * absolute)
                                        : graph.affine(magnitude, u * of_reading, u * absolute);
    size = size ? graph.apply(Op::max, *size, side) : side;
  }
  return size.value_or(graph.constant(0));
}

AccuracyBuilder::AccuracyBuilder(ChannelContext& context, NodeId reported)
    : context_(context),
      graph_(context.graph()),
      reported_(reported),
      lacks_accuracy_(graph_.constant(1)),
      variance_(graph_.constant(0)) {}

NodeId AccuracyBuilder::errors(NodeId x, NodeId shown, bool on_raw) {
  const teds::Channel& channel = context_.channel();
  const Unit& unit = on_raw ? channel.raw_unit : channel.unit;
  NodeId sum = graph_.constant(0);
  for (const teds::Stage& stage : context_.channel().stages) {
    if (stage.accuracy.on_raw == on_raw) {
      const Affine map = reading_conversion(unit, stage.accuracy.unit);
      context_.doubt(settle(unit, stage.accuracy.unit).doubt);
      const NodeId own = graph_.affine(x, map.scale, map.offset);
      const auto [error, variance] =
          stage_errors(stage, own, shown == x ? own : graph_.affine(shown, map.scale, map.offset));
      sum = graph_.apply(Op::add, sum, graph_.affine(error, 1 / map.scale));
      if (!on_raw || !channel.conversion) {
        const double scale = scale_between(stage.accuracy.unit, channel.unit);
        variance_ = graph_.apply(Op::add, variance_, graph_.affine(variance, scale * scale));
      }
    }
  }
  return sum;
}

NodeId AccuracyBuilder::choose_range(const Accuracy& accuracy, NodeId magnitude) {
  if (const auto pinned = pinned_index(context_.channel(), context_.pinned_range(), accuracy)) {
    return graph_.constant(static_cast<double>(*pinned));
  }
  NodeId lowest = graph_.constant(0);
  for (std::size_t i = 0; i + 1 < accuracy.ranges.size(); ++i) {
    lowest = graph_.apply(Op::add, lowest, context_.above(magnitude, accuracy.ranges[i].up_to));
  }
  if (accuracy.ranges.empty() || !has_instrument_ranges(context_.channel(), accuracy) ||
      context_.pinned_range()) {
    return lowest;
  }
  const double to_raw = scale_between(accuracy.unit, context_.channel().raw_unit);
  NodeId choice = lowest;
  for (std::size_t i = 0; i < accuracy.ranges.size(); ++i) {
    const NodeId matches = context_.is_range(reported_, accuracy.ranges[i].up_to * to_raw);
    choice = graph_.select(matches, std::array{choice, graph_.constant(static_cast<double>(i))});
    knows_reported_ = graph_.apply(Op::max, knows_reported_.value_or(matches), matches);
  }
  return choice;
}

void AccuracyBuilder::check_reported_range() {
  if (knows_reported_) {
    context_.fail_if(graph_.apply(Op::less, *knows_reported_, context_.above(reported_, 0)),
                     Status::invalid, "is on a range that its TEDS does not list; add that Range");
  }
}

LeafPtr AccuracyBuilder::add_leaf(const teds::Stage& stage, const teds::ErrorTerm& term,
                                  std::size_t range_switch) {
  const Accuracy& accuracy = stage.accuracy;
  LeafName name{.place = term.place,
                .term = term.name,
                .converter = term.is_shareable() ? accuracy.name : "",
                .global_label = term.global_label};
  if (term.range) {
    name.range = accuracy.ranges[*term.range].spelling;
    name.position = {range_switch, *term.range};
    name.is_ruled_out =
        pinned_index(context_.channel(), context_.pinned_range(), accuracy).value_or(*term.range) !=
        *term.range;
  }
  Leaf leaf = unnamed_leaf(term.shape, term.persistence(),
                           term.kind == TermKind::gain ? Unit{} : accuracy.unit);
  // The channels of a converter have one curve, and its ranges have one reference.
  const bool is_curve = term.kind == TermKind::total || term.kind == TermKind::linearity;
  if (is_curve || (term.is_shareable() && term.range && accuracy.ranges.size() > 1)) {
    const std::string owner = accuracy.name.empty()
                                  ? context_.name()
                                  : context_.converter_device_name() + "/" + accuracy.name;
    leaf.copy_of = term.global_label.empty() ? Identity(context_.converter_owner(),
                                                        fmt::format("{}||{}", owner, term.name))
                                             : Identity::global(term.global_label);
  }
  return context_.add_leaf(std::move(leaf), name);
}

std::pair<NodeId, NodeId> AccuracyBuilder::term_error(const Accuracy& accuracy,
                                                      const teds::ErrorTerm& term,
                                                      const LeafPtr& leaf, std::size_t range,
                                                      NodeId x, NodeId magnitude) {
  const std::vector<teds::Amount>& amounts = term.amounts[range];
  const bool spans_ranges =
      term.is_shareable() && !term.range && accuracy.ranges.size() > 1 && term.global_label.empty();
  const double up_to = spans_ranges ? accuracy.ranges[range].up_to : 0;
  const NodeId none = graph_.constant(0);
  if (term.kind == TermKind::gain) {
    const NodeId ratio = graph_.constant(term.shape.u() * greatest(amounts, 1));
    return {graph_.apply(Op::multiply, x, graph_.deviation(leaf, ratio, none, up_to)),
            graph_.apply(Op::multiply, magnitude, ratio)};
  }
  const NodeId size = size_at(graph_, amounts, term.shape.u(), magnitude);
  const NodeId of_reading = term.persistence() == Persistence::unknown
                                ? size_of_reading(graph_, amounts, term.shape.u(), x)
                                : none;
  return {graph_.deviation(leaf, size, of_reading, up_to), size};
}

AccuracyBuilder::StageErrors AccuracyBuilder::stage_errors(const teds::Stage& stage, NodeId x,
                                                           NodeId shown) {
  const Accuracy& accuracy = stage.accuracy;
  const std::size_t ranges = std::max<std::size_t>(accuracy.ranges.size(), 1);
  const std::size_t range_switch = context_.whole().registry.add_switch(ranges);
  const NodeId magnitude = graph_.apply(Op::abs, x);
  const NodeId shown_magnitude = shown == x ? magnitude : graph_.apply(Op::abs, shown);
  const NodeId choice = choose_range(accuracy, shown_magnitude);

  std::vector<NodeId> errors(ranges, graph_.constant(0));
  std::vector<NodeId> variances = errors;
  std::vector<NodeId> lacks(ranges, graph_.constant(1));
  for (const teds::ErrorTerm& term : stage.terms) {
    const LeafPtr leaf = add_leaf(stage, term, range_switch);
    for (std::size_t i = 0; i < ranges; ++i) {
      if (term.amounts[i].empty()) {
        continue;
      }
      auto [error, u] = term_error(accuracy, term, leaf, i, x, magnitude);
      if (!term.doubt.empty()) {
        error = graph_.note(error, {Note::Kind::warning, context_.name() + ": " + term.doubt,
                                    warning_code::doubtful});
      }
      errors[i] = graph_.apply(Op::add, errors[i], error);
      variances[i] = graph_.apply(Op::add, variances[i], graph_.apply(Op::multiply, u, u));
      lacks[i] = term.is_accuracy() ? graph_.constant(0) : lacks[i];
    }
  }
  for (std::size_t i = 0; i < accuracy.ranges.size(); ++i) {
    const NodeId in_use =
        context_.is_range(graph_.affine(choice, 1, 1), static_cast<double>(i + 1));
    const teds::Range& range = accuracy.ranges[i];
    if (graph_.constant_value(in_use) != 0) {
      context_.fail_if(
          graph_.apply(Op::multiply, in_use, context_.above(shown_magnitude, range.up_to)),
          Status::out_of_range,
          text::with_unit("is above its range of " + range.spelling, accuracy.unit.name));
    }
  }
  lacks_accuracy_ = graph_.apply(Op::multiply, lacks_accuracy_, graph_.select(choice, lacks));
  return {graph_.select(choice, errors), graph_.select(choice, variances)};
}

}  // namespace leafwise::ncap
