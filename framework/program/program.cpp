#include "framework/program/program.hpp"

#include <limits>
#include <string_view>
#include <unordered_map>

namespace leafwise {
namespace {

constexpr StepId no_step = std::numeric_limits<StepId>::max();

std::vector<bool> needed_nodes(const Graph& graph, std::span<const NodeId> outputs) {
  std::vector<bool> needed(graph.size());
  for (const NodeId output : outputs) {
    needed[output] = true;
  }
  for (auto id = static_cast<NodeId>(graph.size()); id-- > 0;) {
    if (!needed[id]) {
      continue;
    }
    for (const NodeId operand : graph.operands(id)) {
      needed[operand] = true;
    }
    if (graph.node(id).op == Op::input) {
      if (const auto& window = graph.window_of(graph.node(id))) {
        needed[window->source] = true;
      }
    }
  }
  return needed;
}

}  // namespace

Program::Program(std::shared_ptr<const Graph> graph, std::span<const NodeId> outputs)
    : graph_(std::move(graph)), step_of_(graph_->size(), no_step) {
  const std::vector<bool> needed = needed_nodes(*graph_, outputs);
  std::unordered_map<std::string_view, std::uint32_t> leaf_numbers;
  for (NodeId id = 0; id < graph_->size(); ++id) {
    if (!needed[id]) {
      continue;
    }
    Step step{graph_->node(id)};
    step.first_operand = static_cast<std::uint32_t>(operands_.size());
    for (const NodeId operand : graph_->operands(id)) {
      operands_.push_back(step_of_[operand]);
    }
    if (step.op == Op::deviation) {
      const LeafPtr& leaf = graph_->leaf_of(step);
      const auto [at, is_new] = leaf_numbers.try_emplace(leaf->identity, leaves_.size());
      if (is_new) {
        leaves_.push_back(leaf);
      }
      step.leaf = at->second;
    }
    step_of_[id] = static_cast<StepId>(steps_.size());
    steps_.push_back(step);
  }
  for (const NodeId output : outputs) {
    outputs_.push_back(step_of_[output]);
  }
}

bool Program::needs(NodeId node) const {
  return step_of_[node] != no_step;
}

}  // namespace leafwise
