#include "framework/gum/leaf.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/text/refusal.hpp"

namespace leafwise {

Identity lasting_identity(const Leaf& leaf) {
  return leaf.persistence == Persistence::same
             ? leaf.identity
             : leaf.identity.before(Occasion::Kind::reading).before(Occasion::Kind::mean);
}

void mark_as_copy(Leaf& leaf) {
  // Noise that hosts share is the same if they read at one moment.
  const bool is_shared_noise = leaf.persistence == Persistence::fresh &&
                               leaf.identity.is_global() &&
                               leaf.identity.has(Occasion::Kind::reading);
  if ((leaf.persistence == Persistence::unknown || is_shared_noise) && leaf.copy_of.empty()) {
    leaf.copy_of = lasting_identity(leaf);
  }
}

Leaf copy_for(const Occasion& occasion, const Leaf& leaf, std::optional<Persistence> persistence) {
  Leaf copy = leaf;
  mark_as_copy(copy);
  copy.identity = leaf.identity.in(occasion);
  copy.noise.clear();
  copy.persistence = persistence.value_or(leaf.persistence);
  // The means over one window are an ensemble of their own, and so are the tares of one sample.
  if (!leaf.ensemble.empty() && occasion.kind != Occasion::Kind::reading) {
    copy.ensemble = leaf.ensemble.in(occasion);
  }
  for (Leaf::Partner& partner : copy.correlations) {
    if (partner.persistence != Persistence::same) {
      partner = {partner.identity.in(occasion), partner.r,
                 persistence.value_or(partner.persistence)};
    }
  }
  return copy;
}

std::shared_ptr<Leaf> make_leaf(std::string label, Identity identity, const Size& size) {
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
  if (std::max(a.correlations.size(), b.correlations.size()) >= largest_group) {
    refuse("it joins leaves beyond the limit of {}; make what they share one leaf", largest_group);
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

}  // namespace leafwise
