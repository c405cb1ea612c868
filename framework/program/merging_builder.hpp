#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <unordered_map>

#include "framework/program/graph.hpp"

namespace leafwise {

/// Builds a graph in which nothing is computed twice, and a product with the constant 0 not at all.
/// Equal constants are one node.
class MergingBuilder {
 public:
  [[nodiscard]] const std::shared_ptr<Graph>& graph() const { return graph_; }

  NodeId constant(double value);
  /// A constant with those bits, for Op::bit_or.
  NodeId bits(unsigned set);
  NodeId apply(Op op, NodeId a);
  NodeId apply(Op op, NodeId a, NodeId b);
  NodeId pick(NodeId choice, std::size_t wanted, NodeId then, NodeId otherwise);
  NodeId kernel_slope(NodeId call, std::size_t operand);
  NodeId slope(Op op, const Evaluated<NodeId>& at, std::size_t operand);

 private:
  struct Key {
    Op op;
    NodeId a = 0;
    NodeId b = 0;
    NodeId c = 0;
    std::uint32_t index = 0;

    bool operator==(const Key&) const = default;
  };
  struct Hash {
    std::size_t operator()(const Key& key) const;
  };

  [[nodiscard]] bool is_finite(NodeId node) const;
  template <class Make>
  NodeId once(const Key& key, const Make& make);

  std::shared_ptr<Graph> graph_ = std::make_shared<Graph>();
  std::unordered_map<std::uint64_t, NodeId> constants_;
  std::unordered_map<Key, NodeId, Hash> known_;
};

}  // namespace leafwise
