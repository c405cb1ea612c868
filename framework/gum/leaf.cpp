#include "framework/gum/leaf.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>
#include <map>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "common/text/refusal.hpp"
#include "leafwise/result.hpp"

namespace leafwise {

std::string_view lasting_identity(const Leaf& leaf) {
  const std::string_view identity = leaf.identity;
  return leaf.persistence == Persistence::same
             ? identity
             : identity.substr(0, std::min(identity.find(reading_mark), identity.find(mean_mark)));
}

std::shared_ptr<Leaf> make_leaf(std::string label, std::string identity, const Size& size) {
  return std::make_shared<Leaf>(Leaf{.label = std::move(label),
                                     .identity = std::move(identity),
                                     .distribution = size.distribution(),
                                     .dof = size.dof(),
                                     .bound_factor = size.bound_factor()});
}

void correlate(Leaf& a, Leaf& b, double r) {
  if (std::isnan(r) || std::abs(r) > 1) {
    refuse("a correlation coefficient of {} is impossible; give an r from -1 to 1", r);
  }
  const auto known = std::ranges::find(a.correlations, b.identity, &Leaf::Partner::identity);
  if (known != a.correlations.end() && known->r != r) {
    refuse("{} and {} already have r = {}; give a pair one coefficient", a.label, b.label,
           known->r);
  }
  a.correlations.push_back({b.identity, r, b.persistence});
  b.correlations.push_back({a.identity, r, a.persistence});
}

void make_ensemble(std::span<Leaf* const> members) {
  for (const Leaf* member : members) {
    if (!member->ensemble.empty()) {
      refuse("{} is already in an ensemble; list all leaves of one sample together", member->label);
    }
  }
  for (Leaf* member : members) {
    member->ensemble = members.front()->identity;
  }
}

std::vector<LeafPtr> leaves_of(std::span<const Component> components) {
  std::vector<LeafPtr> leaves;
  leaves.reserve(components.size());
  for (const Component& component : components) {
    leaves.push_back(component.leaf);
  }
  return leaves;
}

std::vector<double> values_of(std::span<const Component> components) {
  std::vector<double> values(components.size());
  std::ranges::transform(components, values.begin(), &Component::value);
  return values;
}

std::vector<Component> merge(std::span<const Component> components) {
  std::unordered_map<std::string_view, std::size_t> position;
  std::vector<Component> merged;
  for (const Component& component : components) {
    const auto [at, is_new] = position.try_emplace(component.leaf->identity, merged.size());
    if (is_new) {
      merged.push_back(component);
      continue;
    }
    Component& sum = merged[at->second];
    sum.value += component.value;
    const LeafPtr other =
        component.leaf->bound_factor > sum.leaf->bound_factor
            ? std::exchange(sum, {component.leaf, sum.value, component.standard}).leaf
            : component.leaf;
    // One host may know of a relation that another does not.
    if (other->correlations != sum.leaf->correlations || other->ensemble != sum.leaf->ensemble) {
      const auto both = std::make_shared<Leaf>(*sum.leaf);
      both->ensemble = std::max(both->ensemble, other->ensemble);
      std::ranges::copy_if(other->correlations, std::back_inserter(both->correlations),
                           [&](const Leaf::Partner& partner) {
                             return std::ranges::count(sum.leaf->correlations, partner) == 0;
                           });
      sum.leaf = both;
    }
  }
  return merged;
}

std::string find_disagreement(std::span<const Component> components) {
  std::unordered_map<std::string_view, const Leaf*> known;
  for (const Component& component : components) {
    const Leaf& leaf = *component.leaf;
    const Leaf& first = *known.try_emplace(leaf.identity, &leaf).first->second;
    if (leaf.distribution != first.distribution || leaf.dof != first.dof) {
      return fmt::format(
          "{} is {} with dof {} in one place, and {} with dof {} in another; one influence has "
          "one distribution and dof, so make them agree",
          leaf.label, to_string(first.distribution), first.dof, to_string(leaf.distribution),
          leaf.dof);
    }
  }
  std::map<std::pair<std::string_view, std::string_view>, double> coefficients;
  for (const Component& component : components) {
    for (const auto& [identity, r, persistence] : component.leaf->correlations) {
      const auto other = known.find(identity);
      if (other == known.end()) {
        continue;
      }
      const std::string_view own = component.leaf->identity;
      const double first =
          coefficients.try_emplace(std::minmax(own, other->first), r).first->second;
      if (std::abs(first - r) > 1e-9) {
        return fmt::format(
            "{} and {} have r = {} in one place, and {} in another; give a pair one coefficient",
            component.leaf->label, other->second->label, first, r);
      }
    }
  }
  return "";
}

std::vector<CorrelatedPair> correlated_pairs(std::span<const LeafPtr> leaves) {
  if (std::ranges::all_of(leaves, [](const LeafPtr& leaf) { return leaf->correlations.empty(); })) {
    return {};
  }
  std::unordered_map<std::string_view, std::size_t> position;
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
  std::map<std::string_view, std::size_t> first;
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
