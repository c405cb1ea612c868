#pragma once

#include "ncap/daemon/record/writer.hpp"
#include "ncap/daemon/sampling/sample_ages.hpp"

namespace leafwise::ncap {

/// Applies one retention to one record, in steps so short that new samples need not wait. Each
/// `running` is a PublishedSample's.
class Pruner {
 public:
  enum class Progress {
    done,
    unfinished,
    /// A reader keeps SQLite's log from being used again, so deleting would make that grow.
    held_up
  };

  Pruner(RecordWriter& writer, Time::duration retention, Time::duration running);

  [[nodiscard]] Time::duration retention() const { return retention_; }

  /// After each writing, with that of its last sample.
  void note_written(Time::duration running) { ages_.add(writer_.last_sample(), running); }
  /// Adds what it deletes to `deleted`.
  Progress step(Time::duration running, Deleted& deleted);

 private:
  void read_earlier();

  RecordWriter& writer_;
  Time::duration retention_;
  SampleAges ages_;
};

}  // namespace leafwise::ncap
