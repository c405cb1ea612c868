#include "framework/measure/past.hpp"

namespace leafwise {
namespace {

/// Sums for every sample would take three times the memory of the samples themselves.
constexpr std::size_t samples_between_sums = 8;

RunningSums sums_of(const std::deque<PastSample>& samples, std::size_t first, std::size_t count) {
  RunningSums sums;
  for (std::size_t i = first; i < first + count; ++i) {
    sums.add(samples[i].estimate, samples[i].stamp);
  }
  return sums;
}

}  // namespace

RunningSums Past::sums() const {
  RunningSums all = sums_of(samples_, 0, older_count_ % samples_between_sums);
  if (older_count_ >= samples_between_sums) {
    all.add(older_[(older_count_ / samples_between_sums) - 1]);
  }
  all.add(newer_);
  return all;
}

void Past::push(PastSample sample) {
  newer_.add(sample.estimate, sample.stamp);
  samples_.push_back(std::move(sample));
}

void Past::drop_oldest() {
  samples_.pop_front();
  if (older_count_ > 0) {
    --older_count_;
  } else {
    sum_again();
  }
}

void Past::revise(const std::function<void(Estimate&)>& change) {
  for (PastSample& sample : samples_) {
    change(sample.estimate);
  }
  sum_again();
}

void Past::sum_again() {
  older_count_ = samples_.size();
  older_.clear();
  newer_ = {};
  for (std::size_t end = older_count_; end >= samples_between_sums; end -= samples_between_sums) {
    RunningSums sums = sums_of(samples_, end - samples_between_sums, samples_between_sums);
    if (!older_.empty()) {
      sums.add(older_.back());
    }
    older_.push_back(std::move(sums));
  }
}

}  // namespace leafwise
