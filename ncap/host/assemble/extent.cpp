#include "ncap/host/assemble/extent.hpp"

#include <algorithm>

#include "common/text/refusal.hpp"
#include "framework/program/cone.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::size_t most_leaves_in_a_rig = 1'000'000;
constexpr std::size_t most_kept = 50'000'000;
/// A sample itself takes as much room as that many components.
constexpr std::size_t sample_weight = 10;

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
  ConeFinder cones;
  const auto is_leaf = [&](NodeId id) { return graph.node(id).op == Op::deviation; };
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (const Window* window = graph.window_of(graph.node(id));
        window != nullptr && window->samples) {
      const auto leaves =
          std::ranges::count_if(cones.find(graph, {&id, 1}, every_operand), is_leaf);
      kept += *window->samples * (sample_weight + static_cast<std::size_t>(leaves));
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
