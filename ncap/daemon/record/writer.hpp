#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/text/descriptor.hpp"
#include "ncap/daemon/sampling/published_sample.hpp"
#include "ncap/daemon/sqlite/database.hpp"

namespace leafwise::ncap {

using PublishedSamples = std::deque<std::shared_ptr<const PublishedSample>>;

struct Deleted {
  std::uint64_t samples = 0;
  /// The time of the last of them.
  Time last;
};

/// The one writer of a record. Each call is a transaction: it takes effect wholly, or throws a
/// sqlite::Error. Transactions are small, so that they fit into the room that is set aside for
/// SQLite's log. Samples can therefore be removed on a full disk.
class RecordWriter {
 public:
  /// Those of samples rise in the order of writing.
  using Id = std::int64_t;

  /// Refuses a file that is no record, is of a later version, or has a writer.
  explicit RecordWriter(const sqlite::Location& location);
  RecordWriter(const RecordWriter&) = delete;
  RecordWriter& operator=(const RecordWriter&) = delete;
  ~RecordWriter();

  /// Writes the first of the samples, and gives how many: one at least.
  std::size_t write_part(const PublishedSamples& samples);
  /// Removes the first of the samples up to `last`: one at least, if there is any.
  Deleted remove_part(Id last);
  /// Removes all but the last `most` at once, for a record in memory.
  void keep_last(std::int64_t most);
  /// As Database::checkpoint().
  bool empty_log() { return database_.checkpoint(); }

  /// 0 if there has been none.
  [[nodiscard]] Id last_sample() const { return position_.sample; }
  [[nodiscard]] bool has_samples_up_to(Id last) const;
  /// Of at most so many samples, from `last` backward.
  [[nodiscard]] std::vector<std::pair<Id, Time>> times_up_to(Id last, std::int64_t most) const;

  [[nodiscard]] bool has_moved() const { return database_.has_moved(); }
  /// Refuses to go on with a file that has been cut short, as by logrotate's copytruncate.
  void check_is_whole();

 private:
  /// What was stored for a result or a reading in the last sample.
  struct Last {
    Id name = 0;
    Id outline = 0;
    std::optional<Id> remarks;
  };

  /// What the next sample goes on from.
  struct Position {
    /// The last that was written in this run.
    std::shared_ptr<const PublishedSample> last;
    Id configuration = 0;
    Id sample = 0;
    std::vector<Last> results;
    std::vector<Last> readings;
  };

  /// `work` gets about how many bytes it may change. On a full disk it is tried with fewer.
  template <class Work>
  void transact(const Work& work);
  void send_log_after_file() const;
  [[nodiscard]] Id end_of_part(Id last, std::size_t bytes) const;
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

  Position position_;
};

}  // namespace leafwise::ncap
