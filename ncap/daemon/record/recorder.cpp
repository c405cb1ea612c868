#include "ncap/daemon/record/recorder.hpp"

#include <algorithm>

namespace leafwise::ncap {
namespace {

using namespace std::chrono_literals;

constexpr auto between_commits = 200ms;
constexpr auto between_retries = 1s;
constexpr auto between_news_of_deletions = 1h;
/// Results and readings, in all samples that wait, and in a record without a file.
constexpr std::size_t most_values = 200'000;
constexpr std::size_t most_samples_in_memory = 3600;

std::size_t samples_with_room(const PublishedSample& like) {
  return 1 + (most_values / (10 + like.report.outcomes.size() + like.readings.size()));
}

}  // namespace

Recorder::Recorder(sqlite::Location location) : location_(std::move(location)) {
  try {
    open();
  } catch (const sqlite::Error& error) {
    if (error.kind == sqlite::Error::Kind::other) {
      refuse(
          "cannot open the record ({}); name a record, or a new file in a folder that can be "
          "written",
          error.what());
    }
    state_.fault = fault_of(error);
  }
  thread_ = std::thread([this] { run(); });
}

Recorder::~Recorder() {
  finish();
}

void Recorder::finish() {
  {
    const std::scoped_lock lock(mutex_);
    is_stopping_ = true;
  }
  changed_.notify_one();
  if (thread_.joinable()) {
    thread_.join();
  }
}

void Recorder::add(std::shared_ptr<const PublishedSample> sample) {
  const std::scoped_lock lock(mutex_);
  waiting_.push_back(std::move(sample));
  drop_excess();
  changed_.notify_one();
}

void Recorder::drop_excess() {
  while (!waiting_.empty() && waiting_.size() > samples_with_room(*waiting_.back())) {
    waiting_.pop_front();
    ++state_.dropped;
  }
}

void Recorder::set_retention(Retention retention) {
  const std::scoped_lock lock(mutex_);
  retention_ = retention;
}

RecordState Recorder::state() const {
  const std::scoped_lock lock(mutex_);
  RecordState state = state_;
  state.waiting += waiting_.size();
  return state;
}

void Recorder::run() {
  std::unique_lock lock(mutex_);
  for (bool is_last = false; !is_last;) {
    changed_.wait_for(lock, between_commits, [&] { return !waiting_.empty() || is_stopping_; });
    is_last = is_stopping_;
    PublishedSamples batch = std::exchange(waiting_, {});
    state_.waiting = batch.size();
    const Retention retention = retention_;
    const auto begun = Clock::now();
    lock.unlock();
    std::string fault = write(batch, retention);
    lock.lock();
    waiting_.insert(waiting_.begin(), batch.begin(), batch.end());
    drop_excess();
    state_.waiting = 0;
    state_.fault = std::move(fault);
    state_.retention_fault = retention_fault_;
    publish_deletions(is_last);
    changed_.wait_until(lock, begun + (state_.fault.empty() ? between_commits : between_retries),
                        [&] { return is_stopping_; });
  }
}

void Recorder::open() {
  writer_ = std::make_unique<RecordWriter>(location_);
  for (const auto& [id, time] : writer_->times_up_to(writer_->last_sample(), 1)) {
    const std::scoped_lock lock(mutex_);
    state_.resumed_after = time;
  }
}

std::string Recorder::write(PublishedSamples& samples, Retention retention) {
  try {
    if (writer_ && writer_->has_moved()) {
      pruner_.reset();
      writer_.reset();
      const std::scoped_lock lock(mutex_);
      ++state_.renewals;
    }
    if (!writer_) {
      open();
    }
    writer_->check_is_whole();
    if (!samples.empty()) {
      running_ = samples.back()->running;
    }
    // First, as it may make the room.
    if (location_) {
      prune(retention);
    } else if (!samples.empty()) {
      writer_->keep_last(static_cast<std::int64_t>(
          std::min(samples_with_room(*samples.back()), most_samples_in_memory)));
    }
    while (!samples.empty()) {
      const auto end = samples.begin() + static_cast<std::ptrdiff_t>(writer_->write_part(samples));
      if (pruner_) {
        pruner_->note_written((*std::prev(end))->running);
      }
      samples.erase(samples.begin(), end);
    }
    return "";
  } catch (const sqlite::Error& error) {
    return fault_of(error);
  } catch (const Refusal& refusal) {
    return refusal.what();
  }
}

/// Its failure keeps no sample from being written.
void Recorder::prune(Retention retention) {
  if (!retention) {
    pruner_.reset();
  } else if (!pruner_ || pruner_->retention() != *retention) {
    pruner_ = std::make_unique<Pruner>(*writer_, *retention, running_);
    next_news_ = {};
  }
  retention_fault_.clear();
  progress_ = pruner_ ? Pruner::Progress::unfinished : Pruner::Progress::done;
  try {
    const auto deadline = Clock::now() + between_commits;
    while (progress_ == Pruner::Progress::unfinished && Clock::now() < deadline) {
      progress_ = pruner_->step(running_, deleted_);
    }
  } catch (const sqlite::Error& error) {
    retention_fault_ = fmt::format("cannot delete old samples ({}); {}", error.what(),
                                   error.kind == sqlite::Error::Kind::disk
                                       ? "free a few megabytes on the record's disk"
                                       : "check the file, and whether another program holds it");
  }
}

std::string Recorder::fault_of(const sqlite::Error& error) const {
  if (error.kind != sqlite::Error::Kind::disk) {
    return fmt::format(
        "cannot write the record ({}); check the file, and whether another program holds it",
        error.what());
  }
  return fmt::format(
      "cannot write the record ({}); the disk is full or failing, so make room on it{}",
      error.what(), remedy_for_full_disk());
}

const char* Recorder::remedy_for_full_disk() const {
  if (!writer_ || !retention_fault_.empty()) {
    return ": even a retention needs a few megabytes to begin";
  }
  if (progress_ == Pruner::Progress::held_up) {
    return ", or end the program that reads the record and holds up the retention";
  }
  if (progress_ == Pruner::Progress::unfinished) {
    return ", or wait for the retention, which is being applied";
  }
  return pruner_ ? ", or set a shorter retention and reload the settings"
                 : ", or set a retention and reload the settings";
}

/// The first are news at once. A retention at work would then fill the log.
void Recorder::publish_deletions(bool is_last) {
  const bool is_done = progress_ == Pruner::Progress::done;
  const bool is_due = is_last || running_ >= next_news_ || (had_backlog_ && is_done);
  if (is_due && deleted_.samples > state_.deleted.samples) {
    state_.deleted = deleted_;
    next_news_ = running_ + between_news_of_deletions;
    had_backlog_ = !is_done;
  }
}

}  // namespace leafwise::ncap
