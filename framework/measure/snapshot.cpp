#include "framework/measure/snapshot.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>

namespace leafwise {
namespace {

class Copier {
 public:
  Copier(const Program& program, const Evaluator& evaluator, std::span<const Estimate> inputs)
      : program_(program), evaluator_(evaluator), inputs_(inputs) {}

  Snapshot copy(std::span<const StepId> cone) {
    nodes_.reserve(cone.size());
    for (const StepId id : cone) {
      nodes_[id] = copy(id);
    }
    const NodeId output = nodes_[cone.back()];
    Program program(graph_, std::array{output});
    const StepId step = program.step_of(output);
    std::erase_if(departures_, [&](const auto& input) { return !program.needs(input.first); });
    for (auto& [input, departure] : departures_) {
      input = program.step_of(input);
    }
    return {std::move(program), step, std::move(departures_)};
  }

 private:
  NodeId deviation(const LeafPtr& leaf, double size) {
    return size == 0 ? graph_->constant(0) : graph_->deviation(leaf, graph_->constant(size));
  }

  NodeId copy(StepId id) {
    const Step& step = program_.steps()[id];
    const auto operands = program_.operands(step);
    if (step.op == Op::deviation) {
      return deviation(program_.graph().leaf_of(step), *evaluator_.value(operands[0]));
    }
    std::vector<NodeId> copies;
    for (std::size_t k = 0; k < operands.size(); ++k) {
      if (evaluator_.follows(id, k)) {
        copies.push_back(nodes_[operands[k]]);
      }
    }
    if (step.op == Op::select || step.op == Op::note) {
      return copies.front();
    }
    const auto is_exact = [&](NodeId node) { return graph_->constant_value(node).has_value(); };
    if (std::ranges::all_of(copies, is_exact) ||
        (step.op == Op::subtract && copies[0] == copies[1])) {
      return exact(id);
    }
    if (step.op == Op::call) {
      return graph_->call(program_.graph().kernel_of(step), copies);
    }
    return copies.size() == 1 ? graph_->apply(step.op, copies[0])
                              : graph_->apply(step.op, copies[0], copies[1]);
  }

  /// The step's value, with the components that an input brings along.
  NodeId exact(StepId id) {
    NodeId node = graph_->constant(*evaluator_.value(id));
    if (const Step& step = program_.steps()[id]; step.op == Op::input) {
      for (const Component& component : inputs_[step.index].components) {
        node = graph_->apply(Op::add, node, deviation(component.leaf, component.value));
      }
      if (const double departure = inputs_[step.index].departure; departure > 0) {
        node = graph_->apply(Op::add, node,
                             departures_.emplace_back(graph_->input(), departure).first);
      }
    }
    return node;
  }

  const Program& program_;
  const Evaluator& evaluator_;
  std::span<const Estimate> inputs_;
  std::shared_ptr<Graph> graph_ = std::make_shared<Graph>();
  std::unordered_map<StepId, NodeId> nodes_;
  std::vector<std::pair<NodeId, double>> departures_;
};

}  // namespace

Snapshot take_snapshot(const Program& program, const Evaluator& evaluator,
                       std::span<const StepId> cone, std::span<const Estimate> inputs) {
  return Copier(program, evaluator, inputs).copy(cone);
}

}  // namespace leafwise
