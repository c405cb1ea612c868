#pragma once

// The state of mean(x, n) and first(x). It is kept outside the program, by name and in terms of
// whole leaves, so that it outlives a recompilation.
//
// What becomes of x's components depends on each leaf's persistence:
//
//                in mean(x, n)                              in first(x)
//     same       the mean of the components                 the same leaf
//     unknown    a copy, with the mean of the magnitudes    a copy
//     fresh      gives way to the scatter                   a copy
//
// A copy's identity holds the samples that it was made from, so it cancels only against a copy from
// the same ones. The scatter is the greater of s/√n and the declared noise/√n. Two means over the
// same samples have the covariance of their scatters, and where declared noise exceeds a scatter,
// the excess is correlated as the noise leaves are.

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/text/time.hpp"
#include "framework/gum/type_a.hpp"
#include "framework/measure/estimate.hpp"
#include "framework/program/graph.hpp"

namespace leafwise {

class History {
 public:
  /// `host` goes into the identities of the leaves that means make.
  explicit History(std::string host = "") : host_(std::move(host)) {}

  void begin_sample(Time time);

  /// A first value, once taken, needs no more.
  [[nodiscard]] bool needs_source(const Window& window) const;
  /// Takes in the source's present estimate, and gives the window's.
  Estimate advance(const Window& window, const Estimate& source);

 private:
  struct Entry {
    Estimate estimate;
    /// Tells the sample from every other.
    std::uint64_t stamp;
  };

  /// A mean of this sample, for later ones to be correlated with.
  struct Scatter {
    std::string identity;
    Observations observations;
    std::vector<Component> noise;
    /// Of the leaf's u: the part that was observed, and the part that was only declared.
    double observed;
    double declared;
  };

  Estimate first(const Window& window, const Estimate& source);
  Estimate mean(const Window& window, const Estimate& source);
  Estimate average(const Window& window, const std::deque<Entry>& entries);
  void add_scatter(const Window& window, const std::string& suffix, const std::string& samples,
                   Scatter scatter, Estimate& mean);

  std::string host_;
  std::uint64_t count_ = 0;
  std::uint64_t stamp_ = 0;
  std::map<std::string, Estimate> firsts_;
  std::map<std::pair<std::string, std::size_t>, std::deque<Entry>> means_;
  std::map<std::string, std::vector<Scatter>> scatters_;
};

}  // namespace leafwise
