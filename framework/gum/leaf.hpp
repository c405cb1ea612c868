#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "leafwise/size.hpp"

namespace leafwise {

/// One source of error. A leaf says all that is needed to combine it with others, so components
/// stay meaningful outside the tree that made them.
///
/// Several Leaf objects with one identity are one influence, met in several places.
struct Leaf {
  struct Partner {
    std::string identity;
    double r = 0;
    Persistence persistence = Persistence::same;

    bool operator==(const Partner&) const = default;
  };

  /// For people.
  std::string label;
  /// Decides what is shared. It changes with the host, the device and its calibration.
  std::string identity;
  Distribution distribution = Distribution::normal;
  double dof = infinite_dof;
  /// The bound for the worst case, in standard uncertainties.
  double bound_factor = 3;
  Persistence persistence = Persistence::same;
  /// Equal for leaves that were estimated from one sample.
  std::string ensemble;
  /// A correlation holds if either of the two leaves lists it.
  std::vector<Partner> correlations;
  /// Equal for copies of one error, such as a total error, whose correlation nobody knows.
  std::string copy_of;
  /// The input quantity that a budget shows for this leaf.
  double estimate = 0;
  std::string unit;
  /// For a leaf from another program's archive: what that program must be told of it again.
  std::string archived;

  bool operator==(const Leaf&) const = default;
};

/// In an identity, these start what holds only for one reading, or for one window of a mean.
inline constexpr std::string_view reading_mark = "@@";
inline constexpr std::string_view mean_mark = "#mean";
/// This starts what tells the sample of a first value.
inline constexpr std::string_view first_mark = "#first:";

/// The identity without that part.
std::string_view lasting_identity(const Leaf& leaf);

using LeafPtr = std::shared_ptr<const Leaf>;

/// A leaf with the distribution, degrees of freedom and bound of `size`.
std::shared_ptr<Leaf> make_leaf(std::string label, std::string identity, const Size& size);

/// The most leaves that correlations may join.
inline constexpr std::size_t largest_group = 10'000;

/// Refuses an r beyond ±1, and a second r for one pair.
void correlate(Leaf& a, Leaf& b, double r);

/// Refuses a leaf that is in another ensemble.
void make_ensemble(std::span<Leaf* const> members);

}  // namespace leafwise
