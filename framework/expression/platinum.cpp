#include "framework/expression/platinum.hpp"

namespace leafwise {

NodeId platinum_temperature(Graph& graph, const std::array<NodeId, 4>& arguments) {
  const auto sum = [&](NodeId x, NodeId y) { return graph.apply(Op::add, x, y); };
  const auto product = [&](NodeId x, NodeId y) { return graph.apply(Op::multiply, x, y); };
  const auto [ratio, a, b, c_below_zero] = arguments;
  const NodeId rise = graph.affine(ratio, 1, -1);
  const NodeId c = product(c_below_zero, graph.apply(Op::less, rise, graph.constant(0)));
  const NodeId root = graph.apply(Op::sqrt, sum(product(a, a), product(graph.affine(b, 4), rise)));
  NodeId t = graph.apply(Op::divide, graph.affine(rise, 2), sum(a, root));
  for (int step = 0; step < 3; ++step) {
    const NodeId ct = product(c, t);
    const NodeId value =
        product(t, sum(a, product(t, sum(b, product(ct, graph.affine(t, 1, -100))))));
    const NodeId slope =
        sum(a, product(t, sum(graph.affine(b, 2), product(ct, graph.affine(t, 4, -300)))));
    t = sum(t, graph.apply(Op::divide, graph.apply(Op::subtract, rise, value), slope));
  }
  return t;
}

}  // namespace leafwise
