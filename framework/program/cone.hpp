#pragma once

// The one walk of a graph. The cone of a node is that node with all that it depends on.

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "framework/program/graph.hpp"

namespace leafwise {

inline constexpr auto every_operand = [](NodeId /*id*/, std::size_t /*operand*/) { return true; };

/// Once warm, it takes a time that grows only with the size of the cone.
class ConeFinder {
 public:
  /// In a Graph or a Program, operands first. The answer holds until the next call.
  /// `follows(id, k)` says whether to go on through operand k.
  template <class Nodes, class Follows>
  const std::vector<NodeId>& find(const Nodes& nodes, std::span<const NodeId> tops,
                                  const Follows& follows) {
    visited_.resize(nodes.size());
    cone_.clear();
    for (const NodeId top : tops) {
      for (visit(top); !path_.empty();) {
        const auto [id, next] = path_.back();
        const auto operands = nodes.operands(id);
        if (next == operands.size()) {
          cone_.push_back(id);
          path_.pop_back();
          continue;
        }
        ++path_.back().second;
        if (follows(id, next)) {
          visit(operands[next]);
        }
      }
    }
    for (const NodeId id : cone_) {
      visited_[id] = false;
    }
    return cone_;
  }

 private:
  void visit(NodeId id) {
    if (!visited_[id]) {
      visited_[id] = true;
      path_.emplace_back(id, 0);
    }
  }

  std::vector<NodeId> cone_;
  std::vector<std::pair<NodeId, std::uint32_t>> path_;
  std::vector<bool> visited_;
};

}  // namespace leafwise
