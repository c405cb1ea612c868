#pragma once

// The mean of n samples of x. What becomes of x's components cₖ depends on each leaf's persistence:
//
//     same       the same leaf, with Σcₖ/n
//     unknown    a copy with Σ|cₖ|/n, which does not shrink
//     fresh      gives way to the scatter: the greater of s/√n and the declared noise/√n
//
// Means of one length that have most of their samples in common are over the same window. Their
// copies of a leaf are one leaf, and their scatters are an ensemble. Where the sign of cₖ turns
// within the window, only the part Σcₖ/Σ|cₖ| of the copy moves with the others.
//
// Any two scatters are correlated through the samples that they share: by the products of their
// residuals, and where declared noise exceeds a scatter, as the noise leaves are.

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "framework/measure/estimate.hpp"
#include "framework/program/graph.hpp"

namespace leafwise {

struct PastSample {
  Estimate estimate;
  /// Counts the samples of this run.
  std::uint64_t number;
  /// Tells it from the samples of every run.
  std::uint64_t stamp;
};

/// What later means need to know of one.
struct Scatter {
  /// Ends the identities of its window's leaves.
  std::string window;
  std::string identity;
  std::vector<std::uint64_t> numbers;
  /// The residuals, scaled so that their squares add up to the observed part of its variance.
  std::vector<double> residuals;
  std::vector<Component> noise;
  /// The part of its u that was only declared.
  double declared = 0;
};

/// `earlier` has the other means of this sample, and gains this one.
Estimate window_mean(const Window& window, const std::deque<PastSample>& samples,
                     const std::string& host, std::vector<Scatter>& earlier);

/// A leaf for other readings than the present one. `suffix` ends its label, and `readings` its
/// identity.
std::shared_ptr<Leaf> copy_leaf(const Leaf& leaf, const std::string& suffix,
                                const std::string& readings, Persistence persistence);

}  // namespace leafwise
