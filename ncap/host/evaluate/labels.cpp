#include "ncap/host/evaluate/labels.hpp"

#include <algorithm>

#include "common/text/words.hpp"
#include "framework/program/cone.hpp"

namespace leafwise::ncap {

Labels::Labels(const Assembly& assembly, bool has_periods) : has_periods_(has_periods) {
  const Graph& graph = *assembly.graph;
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (const Window* window = graph.window_of(graph.node(id))) {
      suffixes_.insert(window->label_suffix());
      if (window->samples) {
        known_[window->scatter_label()] = Persistence::unknown;
      }
    }
  }
  for (const LeafPtr& leaf : assembly.leaves) {
    known_.try_emplace(leaf->label, leaf->persistence);
    if (!suffixes_.empty()) {
      only_in_windows_.insert(leaf->label);
    }
  }
  const auto is_present = [&](NodeId id, std::size_t) { return graph.node(id).op != Op::input; };
  for (ConeFinder cones; const NodeId id : cones.find(graph, assembly.output_nodes(), is_present)) {
    if (graph.node(id).op == Op::deviation) {
      only_in_windows_.erase(graph.leaf_of(graph.node(id))->label);
    }
  }
  for (const Output& output : has_periods ? assembly.outputs : std::vector<Output>()) {
    known_[output.measurand->name + "/scatter"] = Persistence::same;
  }
}

void Labels::check(const std::string& label) const {
  std::string stem = label;
  std::string innermost;
  while (!known_.contains(stem) &&
         suffixes_.contains(stem.substr(std::min(stem.rfind('#'), stem.size())))) {
    innermost = stem.substr(stem.rfind('#'));
    stem.resize(stem.rfind('#'));
  }
  const auto found = known_.find(stem);
  if (found == known_.end() || (found->second == Persistence::same && stem != label)) {
    refuse("no leaf is named {}; {}", text::quote(label), text::suggest(label, keys_of(known_)));
  }
  if (found->second != Persistence::same && stem == label && only_in_windows_.contains(label)) {
    refuse(
        "{} reaches results only through a mean or a first value; add its suffix, "
        "such as {}",
        text::quote(label), *suffixes_.rbegin());
  }
  if (found->second == Persistence::fresh &&
      (innermost.empty() ? has_periods_ : innermost != Window().label_suffix())) {
    refuse("in a mean, the noise {} gives way to the scatter; name NAME/scatter{}",
           text::quote(stem), innermost);
  }
}

}  // namespace leafwise::ncap
