#include "framework/program/graph.hpp"

#include <array>
#include <cmath>

namespace leafwise {

std::string Window::label_suffix() const {
  if (!samples) {
    return "#first";
  }
  return *samples > 0 ? "#mean" + std::to_string(*samples) : "";
}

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

NodeId Graph::window(NodeId source, const Window& window) {
  const auto [at, is_new] = windows_.try_emplace({window.name, window.samples});
  if (is_new) {
    inputs_.emplace_back(window);
    at->second = add(Op::input, std::array{source}, inputs_.size() - 1);
  }
  return at->second;
}

const Window* Graph::window_of(const Node& node) const {
  if (node.op != Op::input) {
    return nullptr;
  }
  const std::optional<Window>& window = inputs_[node.index];
  return window ? &*window : nullptr;
}

NodeId Graph::deviation(LeafPtr leaf, NodeId size) {
  leaves_.push_back(std::move(leaf));
  return add(Op::deviation, std::array{size}, leaves_.size() - 1);
}

NodeId Graph::deviation(LeafPtr leaf, NodeId size, NodeId of_reading, double range) {
  if (constant_value(of_reading) == 0 && range == 0) {
    return deviation(std::move(leaf), size);
  }
  leaves_.push_back(std::move(leaf));
  return add(Op::deviation, std::array{size, of_reading, constant(range)}, leaves_.size() - 1);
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

NodeId Graph::kernel_slope(NodeId call, std::size_t operand) {
  return add(Op::kernel_slope, std::array{call}, operand);
}

NodeId Graph::slope(Op op, const Evaluated<NodeId>& at, std::size_t operand) {
  const auto index = static_cast<std::uint32_t>((2 * static_cast<std::size_t>(op)) + operand);
  const auto a = constant_value(at.a);
  const auto b = constant_value(at.b);
  const auto y = constant_value(at.y);
  return a && b && y ? constant(slope_value(index, {*a, *b, *y}))
                     : add(Op::slope, std::array{at.a, at.b, at.y}, index);
}

double slope_value(std::uint32_t index, const Evaluated<double>& at) {
  const auto op = static_cast<Op>(index / 2);
  if (distance_to_kink(op, at) == 0) {
    return no_value;
  }
  const Slopes both = slopes_of(op, at);
  return index % 2 == 0 ? both.a : both.b;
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
