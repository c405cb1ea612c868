#pragma once

// What a function of the past needs to know of a stretch of samples, in constant memory. The sums
// of two stretches add up to those of both, so a period, a growing window and a moving one all use
// them.
//
// In the mean of n samples, what becomes of the components cₖ depends on each leaf's persistence:
//
//     same       the same leaf, with Σcₖ/n
//     unknown    a copy with Σ|cₖ|/n, which does not shrink
//     fresh      gives way to the scatter: the greater of s/√n and the declared noise/√n
//
// Where the sign of cₖ turns among the samples, only the part Σcₖ/Σ|cₖ| of a copy moves with the
// copies in other means.

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "framework/gum/type_a.hpp"
#include "framework/measure/estimate.hpp"
#include "framework/program/graph.hpp"

namespace leafwise {

class RunningSums {
 public:
  /// `stamp` tells the sample from all others. One without a value spoils the sums.
  void add(double value, Status status, std::span<const Component> components,
           std::span<const ComponentPart> parts, std::uint64_t stamp);
  /// With its warnings and channels too.
  void add(const Estimate& sample, std::uint64_t stamp);
  void add(const RunningSums& later);

  [[nodiscard]] const Moments& moments() const { return moments_; }
  /// A digest of all its stamps.
  [[nodiscard]] std::uint64_t stamps() const { return stamps_; }

  struct Mean {
    Estimate estimate;
    /// The leaf of its last component. Null where there is neither scatter nor noise.
    std::shared_ptr<Leaf> scatter;
    /// The declared noise of the mean.
    std::vector<Component> noise;
  };
  /// Its copies and its scatter are for that `occasion`, on that `host`.
  [[nodiscard]] Mean mean(const Window& window, const Occasion& occasion,
                          const std::string& host) const;

 private:
  struct LeafSums {
    Component latest;
    /// Of the first.
    double sign = 0;
    double with_signs = 0;
    /// Σ|cₖ|, or for noise √Σcₖ².
    double magnitude = 0;
    /// Digests of the samples in which cₖ has each sign.
    std::uint64_t positive = 0;
    std::uint64_t negative = 0;
    /// It holds the text of the key in `positions_`.
    LeafPtr first;
  };

  void add(const Component& latest, LeafSums&& more, std::size_t likely_position);
  void add(const ComponentPart& part);
  [[nodiscard]] bool has_cancelled(const Estimate& mean) const;
  void add_parts(Estimate& mean, const std::vector<LeafPtr>& copies) const;
  static LeafPtr unknown_copy(const LeafSums& sum, const Window& window, const Occasion& occasion);

  /// The status, warnings and channels.
  Estimate remarks_;
  Moments moments_;
  std::uint64_t stamps_ = 0;
  double departures_ = 0;
  std::vector<LeafSums> leaves_;
  /// By the key of the leaf, as in `positions_`. Each value is summed as its leaf's components are.
  std::map<std::tuple<std::string_view, ComponentPart::Kind, double>, ComponentPart> parts_;
  std::unordered_map<std::string_view, std::size_t> positions_;
};

}  // namespace leafwise
