#pragma once

// How old samples are at least, whatever the clock has said.
//
// A sample of this run is as old as the daemon has run since, which no setting of the clock
// changes. Of earlier runs there are only the samples' times. There, the age is the sum of the
// intervals up to the last sample. A step forward looks just like a pause, but either is one long
// interval. So the longest few are left out, and one more for each step back, which a step forward
// may have come with. While no more intervals are false than are left out, the sum is at most the
// true age. Pauses that recur, as each night, still add up.

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <queue>
#include <vector>

#include "common/text/time.hpp"

namespace leafwise::ncap {

/// The time that has surely passed in some intervals between samples.
class SureTime {
 public:
  void add(Time::duration interval);
  [[nodiscard]] Time::duration sum() const { return sum_; }

 private:
  std::size_t doubts_ = 3;
  std::priority_queue<Time::duration, std::vector<Time::duration>, std::greater<>> left_out_;
  /// How often each length has been counted.
  std::map<Time::duration, std::uint64_t> counted_;
  Time::duration sum_{};
};

/// Tells which samples are older than a retention. Their ids rise in the order of writing, and each
/// `running` is a PublishedSample's.
class SampleAges {
 public:
  using Id = std::int64_t;

  /// The samples up to `last` are there already.
  SampleAges(Time::duration retention, Id last, Time::duration running);

  /// The samples up to `last` have been taken by then.
  void add(Id last, Time::duration running);

  /// The times of the samples up to this one are still wanted, from the last backward. 0 for none.
  [[nodiscard]] Id unseen() const { return expired_ == 0 ? unseen_ : 0; }
  void add_earlier(Id id, Time time);
  void end_earlier() { unseen_ = 0; }

  /// The samples up to this one have expired. 0 for none.
  Id expired(Time::duration running);

 private:
  /// The samples up to `last` were taken no later than this. Before the run, it is negative.
  struct Mark {
    Id last;
    Time::duration running;
  };

  Time::duration retention_;
  /// Of the marks, which keeps them few.
  Time::duration spacing_;
  std::deque<Mark> marks_;
  Id expired_ = 0;

  Time::duration begun_;
  Id unseen_;
  std::optional<Time> earliest_seen_;
  SureTime past_;
};

}  // namespace leafwise::ncap
