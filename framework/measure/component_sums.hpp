#pragma once

// The mean of n samples of x. What becomes of x's components cₖ depends on each leaf's persistence:
//
//     same       the same leaf, with Σcₖ/n
//     unknown    a copy with Σ|cₖ|/n, which does not shrink
//     fresh      gives way to the scatter: the greater of s/√n and the declared noise/√n
//
// Where the sign of cₖ turns among the samples, only the part Σcₖ/Σ|cₖ| of a copy moves with the
// copies in other means.

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "framework/gum/component.hpp"

namespace leafwise {

/// Takes the samples one by one, and keeps none.
class ComponentSums {
 public:
  /// `number` counts the samples of a run.
  void add(std::span<const Component> components, std::uint64_t number);

  struct Mean {
    std::vector<Component> lasting;
    /// The declared noise of the mean.
    std::vector<Component> noise;
  };
  /// `suffix` ends the labels of copies, and `readings` their identities.
  [[nodiscard]] Mean mean(const std::string& suffix, const std::string& readings) const;

 private:
  struct Sums {
    /// It holds the text of the key.
    LeafPtr first;
    Component latest;
    /// Of the first.
    double sign = 0;
    double with_signs = 0;
    double magnitudes = 0;
    double root_of_squares = 0;
    /// Tells in which samples the sign is not the first one's; 0 if in none.
    std::uint64_t turns = 0;
  };

  Sums& sums_of(const Component& component);
  static LeafPtr unknown_copy(const Sums& sum, const std::string& suffix,
                              const std::string& readings);

  double count_ = 0;
  std::vector<Sums> sums_;
  std::unordered_map<std::string_view, std::size_t> positions_;
};

struct ScatterOfMean {
  /// Null where there is neither scatter nor noise.
  std::shared_ptr<Leaf> leaf;
  double u = 0;
};

/// From the observed `u` and `dof`, or from the declared `noise` if that is greater.
ScatterOfMean scatter_of_mean(std::string label, std::string identity, double u, double dof,
                              std::span<const Component> noise);

/// A leaf for other readings than the present one. `suffix` ends its label, and `readings` its
/// identity.
std::shared_ptr<Leaf> copy_leaf(const Leaf& leaf, const std::string& suffix,
                                const std::string& readings, Persistence persistence);

}  // namespace leafwise
