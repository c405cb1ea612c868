#include "framework/program/merging_builder.hpp"

#include <bit>
#include <cmath>

#include "framework/hash.hpp"

namespace leafwise {

std::size_t MergingBuilder::Hash::operator()(const Key& key) const {
  return mix(mix(mix(mix(static_cast<unsigned>(key.op), key.a), key.b), key.c), key.index);
}

bool MergingBuilder::is_finite(NodeId node) const {
  return std::isfinite(graph_->constant_value(node).value_or(no_value));
}

template <class Make>
NodeId MergingBuilder::once(const Key& key, const Make& make) {
  if (const auto found = known_.find(key); found != known_.end()) {
    return found->second;
  }
  const NodeId node = make();
  const auto folded = graph_->constant_value(node);
  return known_[key] = folded ? constant(*folded) : node;
}

NodeId MergingBuilder::constant(double value) {
  const auto [at, is_new] = constants_.try_emplace(std::bit_cast<std::uint64_t>(value));
  if (is_new) {
    at->second = graph_->constant(value);
  }
  return at->second;
}

NodeId MergingBuilder::bits(unsigned set) {
  return constant(std::bit_cast<double>(std::uint64_t{set}));
}

NodeId MergingBuilder::apply(Op op, NodeId a) {
  return once({op, a}, [&] { return graph_->apply(op, a); });
}

NodeId MergingBuilder::apply(Op op, NodeId a, NodeId b) {
  const auto is_zero = [&](NodeId node) { return graph_->constant_value(node) == 0; };
  const bool is_product = op == Op::multiply_or_zero || op == Op::multiply;
  if (is_product && (is_zero(a) || is_zero(b))) {
    return constant(0);
  }
  if (op == Op::multiply_or_zero && (is_finite(a) || is_finite(b))) {
    return apply(Op::multiply, a, b);
  }
  if ((op == Op::nan_unless_finite && is_finite(b)) ||
      (op == Op::bit_or && (is_zero(b) || a == b))) {
    return a;
  }
  if (op == Op::bit_or && is_zero(a)) {
    return b;
  }
  // These save a step, and change no bit.
  if (op == Op::multiply && is_finite(a) && graph_->node(b).op == Op::negate) {
    return apply(op, apply(Op::negate, a), graph_->operands(b)[0]);
  }
  if (op == Op::add && graph_->node(b).op == Op::nan_unless_finite &&
      is_zero(graph_->operands(b)[0])) {
    return apply(Op::nan_unless_finite, a, graph_->operands(b)[1]);
  }
  const bool swaps = (is_product || op == Op::add) && b < a;
  return once({op, swaps ? b : a, swaps ? a : b}, [&] { return graph_->apply(op, a, b); });
}

NodeId MergingBuilder::pick(NodeId choice, std::size_t wanted, NodeId then, NodeId otherwise) {
  const auto index = static_cast<std::uint32_t>(wanted);
  return once({Op::pick, choice, then, otherwise, index},
              [&] { return graph_->pick(choice, index, then, otherwise); });
}

NodeId MergingBuilder::kernel_slope(NodeId call, std::size_t operand) {
  return once({Op::kernel_slope, call, static_cast<NodeId>(operand)},
              [&] { return graph_->kernel_slope(call, operand); });
}

NodeId MergingBuilder::slope(Op op, const Evaluated<NodeId>& at, std::size_t operand) {
  return once({op, at.a, at.b, at.y, static_cast<std::uint32_t>(operand + 1)},
              [&] { return graph_->slope(op, at, operand); });
}

}  // namespace leafwise
