#pragma once

// mean(x, n), by the rules of component_sums.hpp.
//
// Means of one length that have most of their samples in common are over the same window. Their
// copies of a leaf are one leaf, and their scatters are an ensemble.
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

}  // namespace leafwise
