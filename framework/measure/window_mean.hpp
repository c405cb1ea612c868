#pragma once

// How the means of one sample are related.
//
// Means of one length that have most of their samples in common are over the same window. Their
// copies of a leaf are one leaf, and their scatters are an ensemble.
//
// Any two scatters are correlated through the samples that they share: by the products of their
// residuals, and where declared noise exceeds a scatter, as the noise leaves are.

#include <string>
#include <vector>

#include "framework/measure/past.hpp"

namespace leafwise {

/// What later means need to know of one.
struct Scatter {
  const Past* past;
  Moments moments;
  Occasion window;
  Identity identity;
  std::vector<Component> noise;
  /// The part of its u that was observed.
  double observed = 0;
};

/// `earlier` has the other means of this sample, and gains this one.
Estimate window_mean(const Window& window, const Past& past, const std::string& host,
                     std::vector<Scatter>& earlier);

}  // namespace leafwise
