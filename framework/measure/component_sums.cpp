#include "framework/measure/component_sums.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "framework/gum/combine.hpp"
#include "framework/hash.hpp"

namespace leafwise {

ComponentSums::Sums& ComponentSums::sums_of(const Component& component) {
  // An inner mean and another host make new copies in each sample. They are one error, which
  // must not average out unless it is noise.
  const Leaf& leaf = *component.leaf;
  const auto [at, is_new] = positions_.try_emplace(
      leaf.persistence == Persistence::same ? leaf.identity : leaf.label, sums_.size());
  return is_new ? sums_.emplace_back(
                      Sums{.first = component.leaf, .sign = std::copysign(1.0, component.value)})
                : sums_[at->second];
}

void ComponentSums::add(std::span<const Component> components, std::uint64_t number) {
  ++count_;
  for (std::size_t i = 0; i < components.size(); ++i) {
    const Component& component = components[i];
    const bool is_as_before = i < sums_.size() && sums_[i].latest.leaf == component.leaf;
    Sums& sum = is_as_before ? sums_[i] : sums_of(component);
    sum.latest = component;
    sum.with_signs += component.value;
    sum.magnitudes += std::abs(component.value);
    if (component.leaf->persistence == Persistence::fresh) {
      sum.root_of_squares = std::hypot(sum.root_of_squares, component.value);
    }
    sum.turns = sum.sign * component.value < 0 ? mix(sum.turns, number) : sum.turns;
  }
}

LeafPtr ComponentSums::unknown_copy(const Sums& sum, const std::string& suffix,
                                    const std::string& readings) {
  const auto copy = copy_leaf(*sum.latest.leaf, suffix, readings, Persistence::unknown);
  if (sum.turns != 0) {
    copy->correlations.push_back({copy->identity, 1, Persistence::unknown});
    copy->identity += fmt::format("~{:x}", sum.turns);
    for (Leaf::Partner& partner : copy->correlations) {
      partner.r *= sum.sign * sum.with_signs / sum.magnitudes;
    }
  }
  return copy;
}

ComponentSums::Mean ComponentSums::mean(const std::string& suffix,
                                        const std::string& readings) const {
  Mean mean;
  for (const Sums& sum : sums_) {
    const auto& [leaf, value, standard] = sum.latest;
    if (leaf->persistence == Persistence::same) {
      mean.lasting.push_back({leaf, sum.with_signs / count_, standard});
    } else if (leaf->persistence == Persistence::unknown) {
      mean.lasting.push_back(
          {unknown_copy(sum, suffix, readings), sum.sign * sum.magnitudes / count_, standard});
    } else {
      mean.noise.push_back({leaf, std::copysign(sum.root_of_squares / count_, sum.with_signs)});
    }
  }
  return mean;
}

ScatterOfMean scatter_of_mean(std::string label, std::string identity, double u, double dof,
                              std::span<const Component> noise) {
  if (const Combination declared = combine(noise); declared.u > u) {
    u = declared.u;
    dof = declared.dof;
  }
  if (u == 0) {
    return {};
  }
  const auto leaf = make_leaf(std::move(label), std::move(identity),
                              Size::standard(u, Distribution::normal, std::max(dof, 1.0)));
  leaf->persistence = Persistence::unknown;
  return {leaf, u};
}

std::shared_ptr<Leaf> copy_leaf(const Leaf& leaf, const std::string& suffix,
                                const std::string& readings, Persistence persistence) {
  auto copy = std::make_shared<Leaf>(leaf);
  copy->label += suffix;
  copy->identity += readings;
  copy->ensemble += leaf.ensemble.empty() ? "" : readings;
  copy->persistence = persistence;
  if (leaf.persistence == Persistence::unknown && leaf.copy_of.empty()) {
    copy->copy_of = lasting_identity(leaf);
  }
  for (Leaf::Partner& partner : copy->correlations) {
    if (partner.persistence != Persistence::same) {
      partner = {partner.identity + readings, partner.r, persistence};
    }
  }
  return copy;
}

}  // namespace leafwise
