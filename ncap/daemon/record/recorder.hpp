#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "ncap/daemon/record/writer.hpp"

namespace leafwise::ncap {

struct RecordState {
  /// Why it cannot be written, or nothing.
  std::string fault;
  /// Samples that wait in memory, and those for which there was no more room there.
  std::uint64_t waiting = 0;
  std::uint64_t dropped = 0;
  /// How often the file was renamed or removed, and a new one begun.
  std::uint64_t renewals = 0;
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
  /// Gives the fault, or nothing.
  std::string write(const PublishedSamples& samples, Retention retention);
  void drop_excess();

  sqlite::Location location_;
  std::unique_ptr<RecordWriter> writer_;
  std::atomic<std::uint64_t> renewals_ = 0;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  PublishedSamples waiting_;
  RecordState state_;
  Retention retention_;
  bool is_stopping_ = false;
  std::thread thread_;
};

}  // namespace leafwise::ncap
