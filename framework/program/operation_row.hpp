#pragma once

// The form of a row in the table of operations.
//
// A derivative is a lambda that gives ∂y/∂a, or the pair of ∂y/∂a and ∂y/∂b. If it takes `auto`, it
// also runs on nodes, and so writes itself into a graph. There it can be folded and run in vectors.

#include <array>
#include <type_traits>
#include <utility>

#include "framework/program/merging_builder.hpp"

namespace leafwise {

/// A node on which arithmetic builds further nodes.
struct Symbol {
  MergingBuilder* graph;
  NodeId node;

  friend Symbol operator-(Symbol a) { return {a.graph, a.graph->apply(Op::negate, a.node)}; }
  friend Symbol operator*(Symbol a, Symbol b) {
    return {a.graph, a.graph->apply(Op::multiply, a.node, b.node)};
  }
  friend Symbol operator/(double a, Symbol b) {
    return {b.graph, b.graph->apply(Op::divide, b.graph->constant(a), b.node)};
  }
};

struct Derivative {
  Derivative() = default;

  /// Implicit, so that a row can hold the bare lambda.
  template <class F>
  constexpr Derivative(F /*formula*/)
      : of_numbers([](const Evaluated<double>& at) {
          const auto [a, b] = both(F()(at));
          return Slopes{a, b};
        }) {
    if constexpr (std::is_invocable_v<F, Evaluated<Symbol>>) {
      of_nodes = [](MergingBuilder& graph, const Evaluated<NodeId>& at) {
        const auto [a, b] =
            both(F()(Evaluated<Symbol>{{&graph, at.a}, {&graph, at.b}, {&graph, at.y}}));
        return std::array{node_of(graph, a), node_of(graph, b)};
      };
    }
  }

  Slopes (*of_numbers)(const Evaluated<double>&) = nullptr;
  std::array<NodeId, 2> (*of_nodes)(MergingBuilder&, const Evaluated<NodeId>&) = nullptr;

 private:
  static std::pair<double, double> both(double slope) { return {slope, 0}; }
  template <class Number>
  static auto both(std::pair<Number, Number> slopes) {
    return slopes;
  }
  static NodeId node_of(MergingBuilder& graph, double slope) { return graph.constant(slope); }
  static NodeId node_of(MergingBuilder& /*graph*/, Symbol slope) { return slope.node; }
};

using Distance = std::optional<double>;

/// As distance_to_kink() and other_side() give them. A jump has no other side.
struct Kink {
  Distance (*distance)(const Evaluated<double>&) = nullptr;
  std::optional<Slopes> other_side;
  /// The function is straight on both sides of it.
  bool is_corner = false;
};

struct OperationRow {
  std::string_view name;
  Signature signature = Signature::none;
  double (*value)(const Evaluated<double>&) = nullptr;
  Derivative derivative;
  Kink kink;
};

}  // namespace leafwise
