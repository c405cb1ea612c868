#include "framework/program/graph.hpp"

#include <array>
#include <cmath>

namespace leafwise {

NodeId Graph::add(Op op, std::span<const NodeId> operands, std::size_t index) {
  nodes_.push_back({op, static_cast<std::uint32_t>(operands_.size()),
                    static_cast<std::uint32_t>(operands.size()),
                    static_cast<std::uint32_t>(index)});
  operands_.insert(operands_.end(), operands.begin(), operands.end());
  return static_cast<NodeId>(nodes_.size() - 1);
}

NodeId Graph::constant(double value) {
  constants_.push_back(value);
  return add(Op::constant, {}, constants_.size() - 1);
}

NodeId Graph::input() {
  inputs_.emplace_back();
  return add(Op::input, {}, inputs_.size() - 1);
}

NodeId Graph::window(const Window& window) {
  const auto [at, is_new] = windows_.try_emplace({window.name, window.samples});
  if (is_new) {
    at->second = input();
    inputs_.back() = window;
  }
  return at->second;
}

NodeId Graph::deviation(LeafPtr leaf, NodeId size) {
  leaves_.push_back(std::move(leaf));
  return add(Op::deviation, std::array{size}, leaves_.size() - 1);
}

NodeId Graph::select(NodeId choice, std::span<const NodeId> alternatives) {
  if (const auto fixed = constant_value(choice)) {
    return alternatives[static_cast<std::size_t>(*fixed)];
  }
  std::vector<NodeId> operands{choice};
  operands.insert(operands.end(), alternatives.begin(), alternatives.end());
  return add(Op::select, operands);
}

NodeId Graph::note(NodeId value, Note note, std::optional<NodeId> condition) {
  notes_.push_back(std::move(note));
  return add(Op::note, std::array{value, condition ? *condition : constant(1)}, notes_.size() - 1);
}

NodeId Graph::call(std::shared_ptr<const Kernel> kernel, std::span<const NodeId> operands) {
  kernels_.push_back(std::move(kernel));
  return add(Op::call, operands, kernels_.size() - 1);
}

NodeId Graph::pick(NodeId choice, std::uint32_t wanted, NodeId then, NodeId otherwise) {
  if (const auto fixed = constant_value(choice)) {
    return *fixed == wanted ? then : otherwise;
  }
  return then == otherwise ? then : add(Op::pick, std::array{choice, then, otherwise}, wanted);
}

NodeId Graph::slope(NodeId of, std::size_t operand) {
  return add(Op::slope, std::array{of}, operand);
}

NodeId Graph::arithmetic(Op op, std::span<const NodeId> operands) {
  const auto a = constant_value(operands.front());
  const auto b = constant_value(operands.back());
  if (a && b) {
    const double value = compute(op, *a, *b);
    // A division by zero stays in the tree, so that the result can name it.
    if (std::isfinite(value)) {
      return constant(value);
    }
  }
  return add(op, operands);
}

NodeId Graph::apply(Op op, NodeId a) {
  return arithmetic(op, std::array{a});
}

NodeId Graph::apply(Op op, NodeId a, NodeId b) {
  const bool is_sum = op == Op::add || op == Op::subtract;
  const bool is_product = op == Op::multiply || op == Op::divide;
  const double neutral = is_sum ? 0 : 1;
  if ((is_sum || is_product || op == Op::power) && constant_value(b) == neutral) {
    return a;
  }
  if ((op == Op::add || op == Op::multiply) && constant_value(a) == neutral) {
    return b;
  }
  if (op == Op::power && constant_value(b) == 2) {
    return arithmetic(Op::multiply, std::array{a, a});
  }
  return arithmetic(op, std::array{a, b});
}

NodeId Graph::affine(NodeId x, double scale, double offset) {
  const NodeId scaled = scale == 1 ? x : apply(Op::multiply, x, constant(scale));
  return offset == 0 ? scaled : apply(Op::add, scaled, constant(offset));
}

std::span<const NodeId> Graph::operands(NodeId id) const {
  return std::span(operands_).subspan(nodes_[id].first_operand, nodes_[id].operand_count);
}

std::optional<double> Graph::constant_value(NodeId id) const {
  return nodes_[id].op == Op::constant ? std::optional(constant_of(nodes_[id])) : std::nullopt;
}

}  // namespace leafwise
