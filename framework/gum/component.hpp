#pragma once

#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "framework/gum/leaf.hpp"

namespace leafwise {

struct Component {
  LeafPtr leaf;
  /// u_j(y), signed.
  double value = 0;
  /// u(x_j), in the leaf's unit.
  double standard = 0;
};

/// Some of a leaf's component, which need not move as the rest of that leaf does.
struct ComponentPart {
  enum class Kind {
    /// It arises on `range`, of an offset or a gain that is stated once for several ranges.
    on_range,
    /// It is sized "of reading", and so may be a gain, which has the sign of the reading.
    of_positive_reading,
    of_negative_reading
  };

  LeafPtr leaf;
  Kind kind = Kind::on_range;
  double range = 0;
  double value = 0;
};

/// What the error `of_reading`, which has the reading's sign, gives at that sensitivity.
inline ComponentPart part_of_reading(LeafPtr leaf, double of_reading, double sensitivity) {
  using enum ComponentPart::Kind;
  return {std::move(leaf), of_reading < 0 ? of_negative_reading : of_positive_reading, 0,
          sensitivity * std::abs(of_reading)};
}

std::vector<LeafPtr> leaves_of(std::span<const Component> components);
std::vector<double> values_of(std::span<const Component> components);

/// Adds up components of the same identity, keeping the order of first appearance.
std::vector<Component> merge(std::span<const Component> components);

/// What is wrong where components of one identity describe it differently, as those from two hosts
/// may. Else nothing.
std::string find_disagreement(std::span<const Component> components);

/// Their positions, largest first, as a budget lists them.
std::vector<std::size_t> budget_order(std::span<const Component> components);

/// Hall's uncertainty(label). Leaves with one label, as tares from different samples have, are
/// independent, so they add in quadrature.
double component_of(std::string_view label, std::span<const Component> components);

}  // namespace leafwise
