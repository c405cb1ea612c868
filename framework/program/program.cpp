#include "framework/program/program.hpp"

#include <limits>
#include <unordered_map>

#include "framework/program/cone.hpp"

namespace leafwise {
namespace {

constexpr StepId no_step = std::numeric_limits<StepId>::max();

}  // namespace

Program::Program(std::shared_ptr<const Graph> graph, std::span<const NodeId> outputs)
    : graph_(std::move(graph)), step_of_(graph_->size(), no_step) {
  for (ConeFinder cones; const NodeId id : cones.find(*graph_, outputs, every_operand)) {
    step_of_[id] = 0;
  }
  std::unordered_map<Identity, std::uint32_t> leaf_numbers;
  for (NodeId id = 0; id < graph_->size(); ++id) {
    if (!needs(id)) {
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
    } else if (const Window* window = graph_->window_of(step)) {
      windows_.push_back(window);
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
