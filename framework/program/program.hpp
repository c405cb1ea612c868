#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "framework/program/graph.hpp"

namespace leafwise {

using StepId = std::uint32_t;

struct Step : Node {
  /// For a deviation: its position in Program::leaves().
  std::uint32_t leaf = 0;
};

/// A graph compiled for some outputs: only the steps that they need, in the order of execution,
/// with leaves numbered by identity. It never changes, so threads may share it.
class Program {
 public:
  Program(std::shared_ptr<const Graph> graph, std::span<const NodeId> outputs);

  [[nodiscard]] const Graph& graph() const { return *graph_; }
  [[nodiscard]] std::span<const Step> steps() const { return steps_; }
  [[nodiscard]] std::span<const StepId> operands(const Step& step) const {
    return std::span(operands_).subspan(step.first_operand, step.operand_count);
  }
  [[nodiscard]] std::span<const StepId> operands(StepId id) const { return operands(steps_[id]); }
  [[nodiscard]] std::size_t size() const { return steps_.size(); }
  [[nodiscard]] std::size_t operand_count() const { return operands_.size(); }
  [[nodiscard]] std::span<const StepId> outputs() const { return outputs_; }
  /// One for each identity.
  [[nodiscard]] std::span<const LeafPtr> leaves() const { return leaves_; }
  [[nodiscard]] std::span<const Window* const> windows() const { return windows_; }

  [[nodiscard]] bool needs(NodeId node) const;
  /// For a node that the outputs need.
  [[nodiscard]] StepId step_of(NodeId node) const { return step_of_[node]; }

 private:
  std::shared_ptr<const Graph> graph_;
  std::vector<Step> steps_;
  std::vector<StepId> operands_;
  std::vector<StepId> outputs_;
  std::vector<LeafPtr> leaves_;
  std::vector<const Window*> windows_;
  std::vector<StepId> step_of_;
};

}  // namespace leafwise
