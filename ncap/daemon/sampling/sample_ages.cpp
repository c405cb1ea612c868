#include "ncap/daemon/sampling/sample_ages.hpp"

#include <algorithm>

namespace leafwise::ncap {
namespace {

/// The longest period. It bounds the harm of more steps than are doubted.
constexpr Time::duration longest_interval = std::chrono::days(1);
constexpr int marks_in_a_retention = 10'000;

}  // namespace

void SureTime::add(Time::duration interval) {
  if (interval < Time::duration()) {
    ++doubts_;
    if (!counted_.empty()) {
      const auto longest = std::prev(counted_.end());
      left_out_.push(longest->first);
      sum_ -= longest->first;
      if (--longest->second == 0) {
        counted_.erase(longest);
      }
    }
    return;
  }
  left_out_.push(std::min(interval, longest_interval));
  if (left_out_.size() > doubts_) {
    ++counted_[left_out_.top()];
    sum_ += left_out_.top();
    left_out_.pop();
  }
}

SampleAges::SampleAges(Time::duration retention, Id last, Time::duration running)
    : retention_(retention),
      spacing_(std::max(retention / marks_in_a_retention, Time::duration(1))),
      marks_{{last, running}},
      begun_(running),
      unseen_(last) {}

void SampleAges::add(Id last, Time::duration running) {
  if (!marks_.empty() && marks_.back().running / spacing_ == running / spacing_) {
    marks_.pop_back();
  }
  marks_.push_back({last, running});
}

void SampleAges::add_earlier(Id id, Time time) {
  if (earliest_seen_) {
    past_.add(*earliest_seen_ - time);
  }
  earliest_seen_ = time;
  const bool is_expired = past_.sum() > retention_;
  unseen_ = is_expired ? 0 : id - 1;
  const Time::duration taken = begun_ - past_.sum();
  if (is_expired || marks_.empty() || taken <= marks_.front().running - spacing_) {
    marks_.push_front({id, taken});
  }
}

SampleAges::Id SampleAges::expired(Time::duration running) {
  for (; !marks_.empty() && running - marks_.front().running > retention_; marks_.pop_front()) {
    expired_ = std::max(expired_, marks_.front().last);
  }
  return expired_;
}

}  // namespace leafwise::ncap
