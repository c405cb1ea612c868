#include "ncap/live/latch.hpp"

#include <algorithm>
#include <utility>

namespace leafwise::ncap {

void Latch::put(host::Reading reading, std::shared_ptr<const Knowledge> knowledge) {
  const Time clock = now();
  Clock::time_point taken = Clock::now();
  const bool is_repeated =
      latest_.reading.time && latest_.reading.status < Status::overload &&
      (reading.time && !reading.replayed ? reading.time == latest_.reading.time : reading.held);
  if (is_repeated) {
    reading.time = latest_.reading.time;
    // Unless no sample has had it yet.
    reading.held = !latest_.is_new || latest_.reading.held;
    taken = latest_.taken;
  } else if (!reading.time) {
    reading.time = clock;
  } else if (!reading.replayed) {
    taken -= clock - std::clamp(*reading.time, clock - std::chrono::days(1000), clock);
  }
  latest_ = {std::move(reading), taken, std::move(knowledge), true};
}

host::Reading Latch::take(const Knowledge* knowledge, Clock::duration stale) {
  if (latest_.is_new && latest_.fits(knowledge)) {
    in_use_ = latest_;
    latest_.is_new = false;
  }
  if (!in_use_.fits(knowledge)) {
    return {.reason = latest_.is_new ? "its device has new leaves or a new TEDS, not yet in use"
                                     : "its device has not answered yet"};
  }
  host::Reading reading = in_use_.reading;
  in_use_.reading.held = true;
  if (reading.status < Status::stale && Clock::now() - in_use_.taken > stale) {
    reading.status = Status::stale;
    reading.reason = too_old;
  }
  return reading;
}

}  // namespace leafwise::ncap
