#include "framework/gum/component.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "common/lists.hpp"

namespace leafwise {

std::vector<LeafPtr> leaves_of(std::span<const Component> components) {
  return transformed(components, &Component::leaf);
}

std::vector<double> values_of(std::span<const Component> components) {
  return transformed(components, &Component::value);
}

std::vector<Component> merge(std::span<const Component> components) {
  std::unordered_map<Identity, std::size_t> position;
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
  std::unordered_map<Identity, const Leaf*> known;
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
  std::map<std::pair<Identity, Identity>, double> coefficients;
  for (const Component& component : components) {
    for (const auto& [identity, r, persistence] : component.leaf->correlations) {
      const auto other = known.find(identity);
      if (other == known.end()) {
        continue;
      }
      const Identity& own = component.leaf->identity;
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

std::vector<std::size_t> budget_order(std::span<const Component> components) {
  std::vector<std::size_t> order(components.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](std::size_t i) { return std::abs(components[i].value); });
  return order;
}

double component_of(std::string_view label, std::span<const Component> components) {
  double all = 0;
  for (const auto& [leaf, value, standard] : components) {
    if (leaf->label == label) {
      all = std::copysign(std::hypot(all, value), std::abs(all) > std::abs(value) ? all : value);
    }
  }
  return all;
}

}  // namespace leafwise
