#include "ncap/daemon/record/recorder.hpp"

#include <algorithm>

namespace leafwise::ncap {
namespace {

using namespace std::chrono_literals;

constexpr auto between_commits = 200ms;
constexpr auto between_retries = 1s;
/// Results and readings, in all samples that wait, and in a record without a file.
constexpr std::size_t most_values = 200'000;
constexpr std::size_t most_samples_in_memory = 3600;

std::size_t samples_with_room(const PublishedSample& like) {
  return 1 + (most_values / (10 + like.report.outcomes.size() + like.readings.size()));
}

std::string fault_of(const sqlite::Error& error) {
  return fmt::format("cannot write the record ({}); {}", error.what(),
                     error.kind == sqlite::Error::Kind::disk
                         ? "the disk is full or failing, so make room on it, or set a retention"
                         : "check the file, and whether another program holds it");
}

}  // namespace

Recorder::Recorder(sqlite::Location location) : location_(std::move(location)) {
  try {
    writer_ = std::make_unique<RecordWriter>(location_);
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
  return {state_.fault, state_.waiting + waiting_.size(), state_.dropped, renewals_};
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
    if (fault.empty()) {
      batch.clear();
    }
    lock.lock();
    waiting_.insert(waiting_.begin(), batch.begin(), batch.end());
    drop_excess();
    state_.waiting = 0;
    state_.fault = std::move(fault);
    changed_.wait_until(lock, begun + (state_.fault.empty() ? between_commits : between_retries),
                        [&] { return is_stopping_; });
  }
}

std::string Recorder::write(const PublishedSamples& samples, Retention retention) {
  try {
    if (writer_ && writer_->has_moved()) {
      writer_.reset();
      ++renewals_;
    }
    if (!writer_) {
      writer_ = std::make_unique<RecordWriter>(location_);
    }
    writer_->check_is_whole();
    if (samples.empty()) {
      return "";
    }
    // First, as it may make the room.
    if (!location_) {
      writer_->keep_last(static_cast<std::int64_t>(
          std::min(samples_with_room(*samples.back()), most_samples_in_memory)));
    } else if (retention) {
      writer_->remove_older(samples.back()->report.time, *retention);
    }
    writer_->write(samples);
    return "";
  } catch (const sqlite::Error& error) {
    return fault_of(error);
  } catch (const Refusal& refusal) {
    return refusal.what();
  }
}

}  // namespace leafwise::ncap
