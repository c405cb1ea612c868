#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "ncap/daemon/record/pruner.hpp"

namespace leafwise::ncap {

struct RecordState {
  /// Why it cannot be written, or nothing.
  std::string fault;
  /// Samples that wait in memory, and those for which there was no more room there.
  std::uint64_t waiting = 0;
  std::uint64_t dropped = 0;
  /// How often the file was renamed or removed, and a new one begun.
  std::uint64_t renewals = 0;
  /// The time of the last sample that the file had before this run.
  std::optional<Time> resumed_after;
  /// By the retention in this run. It is brought up to date only as often as the log should tell.
  Deleted deleted;
  /// Why the retention cannot be applied, or nothing.
  std::string retention_fault;
};

/// A thread that writes samples to the record, so that measuring never waits for the disk.
/// Without a file, it keeps the latest samples in memory.
class Recorder {
 public:
  using Retention = std::optional<std::chrono::microseconds>;

  /// Refuses a file that it must not or can never write. A full disk or a lock is only a fault.
  explicit Recorder(sqlite::Location location);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder();

  /// Writes what is waiting, if it can, and then no more.
  void finish();

  void add(std::shared_ptr<const PublishedSample> sample);
  /// Nothing keeps all.
  void set_retention(Retention retention);

  [[nodiscard]] RecordState state() const;

 private:
  void run();
  void open();
  /// Takes those that it has written out of `samples`. Gives the fault, or nothing.
  std::string write(PublishedSamples& samples, Retention retention);
  void prune(Retention retention);
  [[nodiscard]] std::string fault_of(const sqlite::Error& error) const;
  [[nodiscard]] const char* remedy_for_full_disk() const;
  void publish_deletions(bool is_last);
  void drop_excess();

  // Only for its own thread, once that runs.
  sqlite::Location location_;
  std::unique_ptr<RecordWriter> writer_;
  std::unique_ptr<Pruner> pruner_;
  /// That of the latest sample.
  Time::duration running_{};
  Pruner::Progress progress_ = Pruner::Progress::done;
  std::string retention_fault_;
  Deleted deleted_;
  /// Further deletions are published no sooner, unless they end a backlog.
  Time::duration next_news_{};
  bool had_backlog_ = false;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  PublishedSamples waiting_;
  RecordState state_;
  Retention retention_;
  bool is_stopping_ = false;
  std::thread thread_;
};

}  // namespace leafwise::ncap
