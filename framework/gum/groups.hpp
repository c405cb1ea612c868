#pragma once

// Which leaves belong together, through correlations and ensembles.

#include <cstddef>
#include <span>
#include <vector>

#include "framework/gum/leaf.hpp"

namespace leafwise {

/// A correlation between two positions in a list of leaves.
struct CorrelatedPair {
  std::size_t i;
  std::size_t j;
  double r;
};

/// The pairs whose r is not 0, each once, with i < j. The leaves' identities must differ.
std::vector<CorrelatedPair> correlated_pairs(std::span<const LeafPtr> leaves);

/// Each leaf of an ensemble paired with the first, so that `joined` keeps them together.
std::vector<CorrelatedPair> ensemble_links(std::span<const LeafPtr> leaves);

/// The sets of two or more positions, out of `count`, that `links` connect.
std::vector<std::vector<std::size_t>> joined(std::size_t count,
                                             std::span<const CorrelatedPair> links);

}  // namespace leafwise
