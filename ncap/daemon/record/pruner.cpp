#include "ncap/daemon/record/pruner.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::int64_t times_in_a_step = 20'000;

}  // namespace

Pruner::Pruner(RecordWriter& writer, Time::duration retention, Time::duration running)
    : writer_(writer), retention_(retention), ages_(retention, writer.last_sample(), running) {}

Pruner::Progress Pruner::step(Time::duration running, Deleted& deleted) {
  if (ages_.unseen() > 0) {
    read_earlier();
    return Progress::unfinished;
  }
  const SampleAges::Id expired = ages_.expired(running);
  if (!writer_.has_samples_up_to(expired)) {
    return Progress::done;
  }
  if (!writer_.empty_log()) {
    return Progress::held_up;
  }
  const Deleted part = writer_.remove_part(expired);
  deleted = {deleted.samples + part.samples, part.last};
  return Progress::unfinished;
}

void Pruner::read_earlier() {
  const auto times = writer_.times_up_to(ages_.unseen(), times_in_a_step);
  if (times.empty()) {
    ages_.end_earlier();
  }
  for (const auto& [id, time] : times) {
    if (ages_.unseen() > 0) {
      ages_.add_earlier(id, time);
    }
  }
}

}  // namespace leafwise::ncap
