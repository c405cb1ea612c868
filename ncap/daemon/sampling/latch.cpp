#include "ncap/daemon/sampling/latch.hpp"

#include <algorithm>
#include <utility>

namespace leafwise::ncap {

void Latch::put(host::Reading reading, Basis basis, Time clock, Clock::time_point now) {
  Clock::time_point taken = now;
  const bool is_repeated =
      latest_.reading.time && latest_.reading.status < Status::overload &&
      (reading.time && !reading.replayed ? reading.time == latest_.reading.time : reading.held);
  if (is_repeated) {
    reading.time = latest_.reading.time;
    // Unless no sample has had it yet.
    reading.held = !latest_.is_new || latest_.reading.held;
    taken = latest_.taken;
    basis.definition = latest_.basis.definition;
  } else if (!reading.time) {
    reading.time = clock;
  } else if (!reading.replayed) {
    taken -= clock - std::clamp(*reading.time, clock - std::chrono::days(1000), clock);
  }
  latest_ = {std::move(reading), taken, std::move(basis), true};
}

host::Reading Latch::take(const DeviceSetup* setup, std::uint64_t definition, Clock::duration stale,
                          Clock::time_point now) {
  const auto fits = [&](const Entry& entry) {
    const bool is_described =
        entry.basis.setup.get() == setup && entry.basis.definition == definition;
    return entry.reading.time && (is_described || entry.reading.status >= Status::missing);
  };
  if (latest_.is_new && fits(latest_)) {
    in_use_ = latest_;
    latest_.is_new = false;
  }
  if (!fits(in_use_)) {
    return {.reason = latest_.reading.time && latest_.basis.setup.get() != setup
                          ? "its device has new leaves or a new TEDS, not yet in use"
                          : "its device has not answered yet"};
  }
  host::Reading reading = in_use_.reading;
  in_use_.reading.held = true;
  if (reading.status < Status::stale &&
      now - in_use_.taken > (reading.lifetime > Time::duration() ? reading.lifetime : stale)) {
    reading.status = Status::stale;
    reading.reason =
        "its last reading is too old; check the device, or raise the setting \"stale\"";
  }
  return reading;
}

}  // namespace leafwise::ncap
