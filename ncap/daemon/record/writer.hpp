#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/text/descriptor.hpp"
#include "ncap/daemon/sampling/published_sample.hpp"
#include "ncap/daemon/sqlite/database.hpp"

namespace leafwise::ncap {

using PublishedSamples = std::deque<std::shared_ptr<const PublishedSample>>;

/// The one writer of a record. Each call is a transaction: it takes effect wholly, or throws a
/// sqlite::Error.
class RecordWriter {
 public:
  /// Refuses a file that is no record, is of a later version, or has a writer.
  explicit RecordWriter(const sqlite::Location& location);
  RecordWriter(const RecordWriter&) = delete;
  RecordWriter& operator=(const RecordWriter&) = delete;
  ~RecordWriter();

  void write(const PublishedSamples& samples);
  /// Removes the oldest samples, a part at a time: those older than `age`, or all but `most`.
  void remove_older(Time present, Time::duration age);
  void keep_last(std::int64_t most) { remove_up_to(sample_ - most); }

  [[nodiscard]] bool has_moved() const { return database_.has_moved(); }
  /// Refuses to go on with a file that has been cut short, as by logrotate's copytruncate.
  void check_is_whole();

 private:
  using Id = std::int64_t;

  /// What was stored for a result or a reading in the last sample.
  struct Last {
    Id name = 0;
    Id outline = 0;
    std::optional<Id> remarks;
  };

  template <class Work>
  void transact(const Work& work);
  void send_log_after_file() const;
  void remove_up_to(Id last);
  void write_configuration(const PublishedSample& sample);
  void write_sample(const PublishedSample& sample);
  void write_results(const PublishedSample& sample, const PublishedSample* before);
  void write_readings(const PublishedSample& sample, const PublishedSample* before);
  Id name_id(const std::string& name);
  Id description_id(const std::string& json);
  std::optional<Id> detail_id(const std::string& json);

  sqlite::Location location_;
  Descriptor lock_;
  std::int64_t largest_size_ = 0;
  sqlite::Database database_;
  sqlite::Statement add_name_;
  sqlite::Statement add_detail_;
  sqlite::Statement add_sample_;
  sqlite::Statement add_reading_;
  sqlite::Statement add_result_;

  /// The last that was written. It is null after a failure, when the ids below mean nothing.
  std::shared_ptr<const PublishedSample> last_;
  Id configuration_ = 0;
  Id sample_ = 0;
  std::vector<Last> results_;
  std::vector<Last> readings_;
};

}  // namespace leafwise::ncap
