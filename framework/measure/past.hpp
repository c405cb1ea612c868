#pragma once

// The samples in a window, with their sums. Nothing is ever subtracted, so a huge reading leaves no
// trace once it has left.
//
// The newer samples have one running sum. The older ones have sums from each eighth sample up to
// the newer ones. When the older ones run out, all samples become older ones and are summed once
// more. So a sample costs the same on average, whatever the window's length.

#include <cstdint>
#include <deque>
#include <functional>
#include <vector>

#include "framework/measure/running_sums.hpp"

namespace leafwise {

struct PastSample {
  Estimate estimate;
  /// Counts the samples of this run.
  std::uint64_t number;
  /// Tells it from the samples of every run.
  std::uint64_t stamp;
};

class Past {
 public:
  /// Oldest first.
  [[nodiscard]] const std::deque<PastSample>& samples() const { return samples_; }
  [[nodiscard]] RunningSums sums() const;

  void push(PastSample sample);
  void drop_oldest();
  void revise(const std::function<void(Estimate&)>& change);

 private:
  void sum_again();

  std::deque<PastSample> samples_;
  std::size_t older_count_ = 0;
  /// Of the last 8, 16 … of the older samples.
  std::vector<RunningSums> older_;
  RunningSums newer_;
};

}  // namespace leafwise
