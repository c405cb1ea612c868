#include "framework/gum/groups.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <unordered_map>

namespace leafwise {

std::vector<CorrelatedPair> correlated_pairs(std::span<const LeafPtr> leaves) {
  if (std::ranges::all_of(leaves, [](const LeafPtr& leaf) { return leaf->correlations.empty(); })) {
    return {};
  }
  std::unordered_map<Identity, std::size_t> position;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    position.emplace(leaves[i]->identity, i);
  }
  std::vector<CorrelatedPair> pairs;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    for (const Leaf::Partner& partner : leaves[i]->correlations) {
      const auto other = position.find(partner.identity);
      if (other != position.end() && other->second != i && partner.r != 0) {
        pairs.push_back({std::min(i, other->second), std::max(i, other->second), partner.r});
      }
    }
  }
  const auto ends = [](const CorrelatedPair& pair) { return std::pair(pair.i, pair.j); };
  std::ranges::sort(pairs, {}, ends);
  pairs.erase(std::ranges::unique(pairs, {}, ends).begin(), pairs.end());
  return pairs;
}

std::vector<CorrelatedPair> ensemble_links(std::span<const LeafPtr> leaves) {
  std::map<Identity, std::size_t> first;
  std::vector<CorrelatedPair> links;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    if (!leaves[i]->ensemble.empty()) {
      if (const auto [at, is_new] = first.try_emplace(leaves[i]->ensemble, i); !is_new) {
        links.push_back({at->second, i, 0});
      }
    }
  }
  return links;
}

std::vector<std::vector<std::size_t>> joined(std::size_t count,
                                             std::span<const CorrelatedPair> links) {
  if (links.empty()) {
    return {};
  }
  boost::disjoint_sets_with_storage<> sets(count);
  std::vector<bool> linked(count);
  for (const CorrelatedPair& link : links) {
    sets.union_set(link.i, link.j);
    linked[link.i] = true;
    linked[link.j] = true;
  }
  std::map<std::size_t, std::size_t> group_of_root;
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < count; ++i) {
    if (linked[i]) {
      const auto [at, is_new] = group_of_root.try_emplace(sets.find_set(i), groups.size());
      if (is_new) {
        groups.emplace_back();
      }
      groups[at->second].push_back(i);
    }
  }
  return groups;
}

}  // namespace leafwise
