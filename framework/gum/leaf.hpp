#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "framework/gum/identity.hpp"
#include "leafwise/size.hpp"

namespace leafwise {

/// One source of error. A leaf says all that is needed to combine it with others, so components
/// stay meaningful outside the tree that made them.
///
/// Several Leaf objects with one identity are one influence, met in several places.
struct Leaf {
  struct Partner {
    Identity identity;
    double r = 0;
    Persistence persistence = Persistence::same;

    bool operator==(const Partner&) const = default;
  };

  /// For people.
  std::string label;
  /// Decides what is shared. It changes with the host, the device and its calibration.
  Identity identity;
  Distribution distribution = Distribution::normal;
  double dof = infinite_dof;
  /// The bound for the worst case, in standard uncertainties.
  double bound_factor = 3;
  Persistence persistence = Persistence::same;
  /// Equal for leaves that were estimated from one sample.
  Identity ensemble;
  /// A correlation holds if either of the two leaves lists it.
  std::vector<Partner> correlations;
  /// Equal for copies of one error, such as a total error, whose correlation nobody knows.
  Identity copy_of;
  /// For the scatter of a mean: the noise in it, with its r to that of any one of its readings.
  std::vector<Partner> noise;
  /// The input quantity that a budget shows for this leaf.
  double estimate = 0;
  std::string unit;
  /// For a leaf from another program's archive: what that program must be told of it again.
  std::string archived;

  bool operator==(const Leaf&) const = default;
};

/// Its identity without what holds only for one reading, or for one window of a mean.
Identity lasting_identity(const Leaf& leaf);

/// The leaf as it is on other readings than the present one. What is correlated with it within a
/// reading goes along. The copies have that persistence, if one is given.
Leaf copy_for(const Occasion& occasion, const Leaf& leaf,
              std::optional<Persistence> persistence = {});

/// Sets `copy_of`, if nobody knows how the leaf moves with its copies from other readings.
void mark_as_copy(Leaf& leaf);

using LeafPtr = std::shared_ptr<const Leaf>;

/// A leaf with the distribution, degrees of freedom and bound of `size`.
std::shared_ptr<Leaf> make_leaf(std::string label, Identity identity, const Size& size);

/// The most leaves that correlations may join.
inline constexpr std::size_t largest_group = 10'000;

/// Refuses an r beyond ±1, and a second r for one pair.
void correlate(Leaf& a, Leaf& b, double r);

/// Refuses a leaf that is in another ensemble.
void make_ensemble(std::span<Leaf* const> members);

}  // namespace leafwise
