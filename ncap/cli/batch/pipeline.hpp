#pragma once

#include <functional>
#include <memory>

namespace leafwise::ncap {

/// One thread's part in a job that comes in pieces.
class Worker {
 public:
  virtual ~Worker() = default;

  /// Takes the next piece. One thread at a time does. False if there is none.
  virtual bool take() = 0;
  /// Side by side with the others.
  virtual void work() = 0;
  /// One at a time, in the order in which the pieces were taken.
  virtual void hand_in() = 0;
};

/// Runs that many workers, each on a thread that also makes it. The first fault in the order of the
/// pieces ends the job, once all that came before has been handed in, and is thrown here.
void run_in_order(unsigned threads, const std::function<std::unique_ptr<Worker>()>& make_worker);

}  // namespace leafwise::ncap
