#include "ncap/host/assemble/extent.hpp"

#include <unordered_set>

#include "common/text/refusal.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::size_t most_leaves_in_a_rig = 1'000'000;
constexpr std::size_t most_kept = 50'000'000;
/// A sample itself takes as much room as that many components.
constexpr std::size_t sample_weight = 10;

const Window* window_at(const Graph& graph, NodeId id) {
  if (graph.node(id).op != Op::input) {
    return nullptr;
  }
  const auto& window = graph.window_of(graph.node(id));
  return window ? &*window : nullptr;
}

std::size_t leaves_under(const Graph& graph, NodeId top) {
  std::size_t leaves = 0;
  std::unordered_set<NodeId> seen;
  for (std::vector<NodeId> open{top}; !open.empty();) {
    const NodeId id = open.back();
    open.pop_back();
    if (!seen.insert(id).second) {
      continue;
    }
    leaves += graph.node(id).op == Op::deviation ? 1 : 0;
    open.insert(open.end(), graph.operands(id).begin(), graph.operands(id).end());
    if (const Window* window = window_at(graph, id)) {
      open.push_back(window->source);
    }
  }
  return leaves;
}

}  // namespace

void check_leaf_count(const teds::Rig& rig, const Roles& roles, const Drivers& drivers) {
  std::size_t leaves = rig.model.quantities.size();
  for (const teds::Archived& archived : rig.archived) {
    leaves += archived.components.size();
  }
  for (const Offer& offer : roles.offers()) {
    leaves += offer.channel->model.quantities.size();
    for (const teds::Stage& stage : offer.channel->stages) {
      leaves += stage.terms.size();
    }
  }
  for (const auto& driver : drivers) {
    leaves += driver ? driver->leaves.size() : 0;
  }
  if (leaves > most_leaves_in_a_rig) {
    refuse("the rig is beyond the limit of {} leaves; split it over several hosts",
           most_leaves_in_a_rig);
  }
}

void check_window_load(const Graph& graph) {
  std::size_t kept = 0;
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (const Window* window = window_at(graph, id); window != nullptr && window->samples) {
      kept += *window->samples * (sample_weight + leaves_under(graph, window->source));
      if (kept > most_kept) {
        refuse(
            "with mean({}, {}), the sum of samples × (leaves + {}) over all means is beyond the "
            "limit of {}; take fewer samples",
            window->name, *window->samples, sample_weight, most_kept);
      }
    }
  }
}

}  // namespace leafwise::ncap
