#include "framework/gum/leaf.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/text/refusal.hpp"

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
