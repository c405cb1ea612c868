#include "ncap/host/assemble/plugin_builder.hpp"

#include <array>
#include <set>

#include "common/text/number.hpp"
#include "framework/host/kernels.hpp"

namespace leafwise::ncap {
namespace {

using host::PluginLeaf;

host::PluginChannel channel_of(const ChannelContext& context, const Driver& driver) {
  return {driver.device, driver.index, fmt::format("the plugin of {}", context.name())};
}

/// The ranges that some leaf is confined to.
std::set<double> ranges_of(const Driver& driver) {
  std::set<double> ranges;
  for (const PluginLeaf& leaf : driver.leaves) {
    if (leaf.range > 0) {
      ranges.insert(leaf.range);
    }
  }
  return ranges;
}

/// Without its range, a leaf would be left out in silence.
void require_known_range(ChannelContext& context, const std::set<double>& ranges, NodeId range) {
  Graph& graph = context.graph();
  NodeId is_unknown = graph.constant(ranges.empty() ? 0 : 1);
  for (const double up_to : ranges) {
    is_unknown = graph.apply(Op::less, context.is_range(range, up_to), is_unknown);
  }
  context.fail_if(is_unknown, Status::invalid,
                  "has leaves that depend on its range, which is not known; give the channel "
                  "range=\"…\"");
}

/// `fallback_unit` is that of a leaf for which the plugin names no input quantity.
std::vector<LeafPtr> add_leaves(ChannelContext& context, const Driver& driver, NodeId range,
                                const std::string& fallback_unit) {
  const Place& place = context.channel().source.place;
  const std::set<double> ranges = ranges_of(driver);
  require_known_range(context, ranges, range);
  const std::size_t range_switch = context.whole().registry.add_switch(ranges.size());
  std::vector<LeafPtr> leaves;
  for (const PluginLeaf& given : driver.leaves) {
    Leaf leaf = given.leaf;
    LeafName name{.place = place, .term = leaf.label};
    name.converter = given.owner == PluginLeaf::Owner::converter ? given.converter : "";
    name.global_label = given.owner == PluginLeaf::Owner::global ? leaf.label : "";
    if (given.range > 0) {
      name.range = text::show(given.range);
      const auto index = std::distance(ranges.begin(), ranges.find(given.range));
      name.position = {range_switch, static_cast<std::size_t>(index)};
    }
    if (!leaf.ensemble.empty() && leaf.identity.empty() && name.global_label.empty()) {
      const std::string group = name.converter.empty() ? context.name() : name.converter;
      leaf.ensemble = {context.owner(), group + "|" + leaf.ensemble.text()};
    }
    if (!driver.is_module() || given.standard == 0) {
      leaf.estimate = 0;
      leaf.unit = fallback_unit;
    }
    leaves.push_back(context.add_leaf(std::move(leaf), name));
  }
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    for (const auto& [other, r] : driver.leaves[i].correlations) {
      if (other >= leaves.size() || other == i) {
        refuse("its plugin correlates {} with no other leaf; tell its author", leaves[i]->label);
      }
      context.whole().registry.correlate(place, *leaves[i], *leaves[other], r);
    }
  }
  return leaves;
}

NodeId on_its_range(ChannelContext& context, const PluginLeaf& leaf, NodeId range,
                    NodeId deviation) {
  Graph& graph = context.graph();
  return leaf.range > 0 ? graph.select(context.is_range(range, leaf.range),
                                       std::array{graph.constant(0), deviation})
                        : deviation;
}

}  // namespace

NodeId sensor_errors(ChannelContext& context, const Driver& driver, ReadingInputs& inputs,
                     NodeId range) {
  Graph& graph = context.graph();
  const auto leaves = add_leaves(context, driver, range, context.channel().raw_unit.name);
  NodeId sum = graph.constant(0);
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    const PluginLeaf& leaf = driver.leaves[i];
    const NodeId size =
        leaf.in_reading
            ? inputs.components.emplace_back(i, graph.input()).second
            : graph.call(host::sensor_component(channel_of(context, driver), leaf.leaf.label),
                         std::array{range, inputs.value});
    sum = graph.apply(Op::add, sum,
                      on_its_range(context, leaf, range, graph.deviation(leaves[i], size)));
  }
  if (!inputs.components.empty()) {
    context.add_note({Note::Kind::linearised});
  }
  return sum;
}

NodeId module_output(ChannelContext& context, const Driver& driver, std::span<const NodeId> inputs,
                     NodeId range) {
  Graph& graph = context.graph();
  const auto leaves = add_leaves(context, driver, range, "");
  std::vector<NodeId> operands{range};
  operands.insert(operands.end(), inputs.begin(), inputs.end());
  std::vector<host::ModuleLeaf> own;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    const PluginLeaf& leaf = driver.leaves[i];
    own.push_back({leaf.leaf.label, leaf.standard > 0 ? leaf.standard : 1});
    operands.push_back(on_its_range(context, leaf, range,
                                    graph.deviation(leaves[i], graph.constant(own.back().scale))));
  }
  const bool is_linear = driver.kind == host::ChannelKind::linear_module;
  if (is_linear) {
    context.add_note({Note::Kind::linearised});
  }
  return graph.call(host::module_output(channel_of(context, driver), std::move(own), is_linear),
                    operands);
}

}  // namespace leafwise::ncap
