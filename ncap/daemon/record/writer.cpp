#include "ncap/daemon/record/writer.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <filesystem>

#include "common/lists.hpp"
#include "ncap/daemon/record/description.hpp"
#include "ncap/daemon/record/details.hpp"
#include "ncap/daemon/record/schema.hpp"

namespace leafwise::ncap {
namespace {

namespace fs = std::filesystem;

/// A detail that stays in use has that noted once in so many samples.
constexpr std::int64_t samples_between_notes = 1000;
/// About how much one transaction writes or removes, and the room that its log has for certain.
constexpr std::size_t bytes_in_a_part = 256UL * 1024;
constexpr std::int64_t bytes_for_the_log = 1024L * 1024;
/// About what a row takes, without its blob.
constexpr std::size_t bytes_in_a_row = 80;

Descriptor claim(const sqlite::Location& location) {
  if (!location) {
    return Descriptor();
  }
  Descriptor file(open(location->c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644));
  if (file.get() < 0) {
    const int error = errno;
    const std::string cause = std::generic_category().message(error);
    if (error == ENOSPC || error == EDQUOT) {
      throw sqlite::Error(sqlite::Error::Kind::disk, cause);
    }
    refuse("cannot open the record ({}); check its folder and permissions", cause);
  }
  if (flock(file.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    refuse("another daemon writes this record; stop it, or name another file");
  }
  return file;
}

sqlite::Database open_to_write(const sqlite::Location& location) {
  sqlite::Database database(location, sqlite::Database::Mode::write);
  const bool is_new = !has_schema(database);
  // A commit then outlasts the process at once, and the machine's power after a checkpoint.
  database.execute(
      "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = "
      "16777216");
  if (is_new) {
    create_schema(database);
  }
  return database;
}

std::size_t bytes_of(const PublishedSample& sample) {
  std::size_t bytes = bytes_in_a_row * (1 + sample.readings.size());
  for (const Outcome& outcome : sample.report.outcomes) {
    bytes += bytes_in_a_row + (2 * sizeof(double) * outcome.components.size());
  }
  return bytes;
}

template <class Remarked>
bool have_same_remarks(const Remarked& a, const Remarked& b) {
  return a.reason == b.reason &&
         std::ranges::equal(a.warnings, b.warnings, [](const Warning& x, const Warning& y) {
           return x.code == y.code && x.message == y.message;
         });
}

std::span<const Component> relayed_components(const host::Reading& reading) {
  return reading.provenance ? std::span(reading.provenance->components)
                            : std::span<const Component>();
}

const std::string& label_of(const Component& component) {
  return component.leaf->label;
}

}  // namespace

RecordWriter::RecordWriter(const sqlite::Location& location)
    : location_(location),
      lock_(claim(location)),
      database_(open_to_write(location)),
      add_name_(database_.prepare("INSERT INTO name(text) VALUES(?1) "
                                  "ON CONFLICT DO UPDATE SET text = ?1 RETURNING id")),
      add_detail_(database_.prepare("INSERT INTO detail(json, used) VALUES(?1, ?2) "
                                    "ON CONFLICT DO UPDATE SET used = ?2 RETURNING id")),
      add_sample_(
          database_.prepare("INSERT INTO sample(time, configuration) VALUES(?, ?) RETURNING id")),
      add_reading_(database_.prepare("INSERT INTO reading VALUES(?, ?, ?, ?, ?, ?, ?, ?, ?)")),
      add_result_(database_.prepare(
          "INSERT INTO result VALUES(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")) {
  position_.sample = database_.prepare("SELECT max(id) FROM sample").run();
  // Only now, as the log is made when it is first read.
  if (location_) {
    database_.reserve_log(bytes_for_the_log);
  }
}

RecordWriter::~RecordWriter() {
  // One file, which can be copied, and read where nothing can be written. A reader may prevent
  // that.
  database_.try_to("PRAGMA busy_timeout = 100; PRAGMA wal_checkpoint(TRUNCATE)");
  if (has_moved()) {
    send_log_after_file();
  } else {
    database_.try_to("PRAGMA journal_mode = DELETE");
  }
}

/// What is still in the log belongs to the renamed file, and a new record would discard it.
void RecordWriter::send_log_after_file() const {
  std::error_code ignored;
  const std::string name = location_.value_or("");
  const std::string new_name =
      fs::read_symlink(fmt::format("/proc/self/fd/{}", lock_.get()), ignored);
  if (fs::file_size(name + "-wal", ignored) > 0 && fs::exists(new_name, ignored)) {
    fs::rename(name + "-wal", new_name + "-wal", ignored);
  } else {
    fs::remove(name + "-wal", ignored);
  }
  fs::remove(name + "-shm", ignored);
}

void RecordWriter::check_is_whole() {
  struct stat status {};
  if (fstat(lock_.get(), &status) != 0) {
    return;
  }
  // A VACUUM shrinks it too, but never to nothing.
  if (status.st_size == 0 && largest_size_ > 0) {
    refuse("another program has emptied the record; rename or remove it, and a new one is begun");
  }
  largest_size_ = std::max<std::int64_t>(largest_size_, status.st_size);
}

template <class Work>
void RecordWriter::transact(const Work& work) {
  const Position before = position_;
  for (std::size_t bytes = bytes_in_a_part;; bytes /= 16) {
    try {
      database_.transact([&] { work(bytes); });
      return;
    } catch (const sqlite::Error& error) {
      position_ = before;
      if (error.kind != sqlite::Error::Kind::disk || bytes < bytes_in_a_row) {
        throw;
      }
    } catch (...) {
      position_ = before;
      throw;
    }
    empty_log();
  }
}

std::size_t RecordWriter::write_part(const PublishedSamples& samples) {
  std::size_t count = 0;
  transact([&](std::size_t most) {
    count = 0;
    for (std::size_t bytes = 0; count < samples.size() && bytes < most; ++count) {
      write_sample(*samples[count]);
      position_.last = samples[count];
      bytes += bytes_of(*samples[count]);
    }
    if (location_) {
      // Once the file has grown again, nothing would show that it was emptied.
      check_is_whole();
      database_.reserve_pages();
    }
  });
  return count;
}

RecordWriter::Id RecordWriter::name_id(const std::string& name) {
  return add_name_.with(name).run();
}

std::optional<RecordWriter::Id> RecordWriter::detail_id(const std::string& json) {
  return json.empty() ? std::nullopt
                      : std::optional(add_detail_.with(json, position_.sample).run());
}

RecordWriter::Id RecordWriter::description_id(const std::string& json) {
  const Id known = database_.prepare("SELECT id FROM description WHERE json = ?").with(json).run();
  return known != 0 ? known
                    : database_.prepare("INSERT INTO description(json) VALUES(?) RETURNING id")
                          .with(json)
                          .run();
}

void RecordWriter::write_configuration(const PublishedSample& sample) {
  const Configuration& configuration = *sample.configuration;
  position_.configuration =
      database_.prepare("INSERT INTO configuration(time, rig) VALUES(?, ?) RETURNING id")
          .with(to_column(sample.report.time), description_id(rig_description(configuration)))
          .run();
  sqlite::Statement add_device = database_.prepare("INSERT INTO device VALUES(?, ?, ?)");
  position_.readings.assign(configuration.drivers.size(), {});
  for (std::size_t i = 0; i < configuration.devices.size(); ++i) {
    const Id description = description_id(device_description(configuration, i));
    add_device.with(position_.configuration, static_cast<Id>(i), description).run();
    for (const std::size_t channel : configuration.devices[i].read) {
      const ChannelId id = configuration.devices[i].first + channel;
      position_.readings[id].name = name_id(configuration.roles.offers()[id].name());
    }
  }
  position_.results.clear();
  for (const Outcome& outcome : sample.report.outcomes) {
    position_.results.push_back({name_id(outcome.result.name)});
  }
}

void RecordWriter::write_sample(const PublishedSample& sample) {
  const bool is_like_last = position_.last && position_.last->configuration == sample.configuration;
  if (!is_like_last) {
    write_configuration(sample);
  }
  position_.sample = add_sample_.with(to_column(sample.report.time), position_.configuration).run();
  const PublishedSample* before = is_like_last && position_.sample % samples_between_notes != 0
                                      ? position_.last.get()
                                      : nullptr;
  write_results(sample, before);
  write_readings(sample, before);
}

void RecordWriter::write_results(const PublishedSample& sample, const PublishedSample* before) {
  for (std::size_t i = 0; i < position_.results.size(); ++i) {
    const Outcome& outcome = sample.report.outcomes[i];
    const Result& result = outcome.result;
    Last& last = position_.results[i];
    if (before == nullptr || !have_one_outline(before->report.outcomes[i], outcome)) {
      last.outline = detail_id(outline_of(outcome)).value_or(0);
    }
    const Conformity conformity = outcome.conformity.value_or(Conformity());
    if (before == nullptr || !have_same_remarks(before->report.outcomes[i].result, result) ||
        before->report.outcomes[i].conformity.value_or(Conformity()).reason != conformity.reason) {
      last.remarks = detail_id(write_remarks(
          {.reason = result.reason, .warnings = result.warnings, .blocked_by = conformity.reason}));
    }
    const auto decision =
        outcome.conformity ? std::optional(static_cast<Id>(conformity.decision)) : std::nullopt;
    add_result_
        .with(position_.sample, last.name, static_cast<Id>(result.status), result.value, result.u,
              result.dof, result.k, result.probability, result.expanded, result.worst_case,
              decision, conformity.probability, conformity.capability, last.outline,
              stored_figures(outcome), last.remarks)
        .run();
  }
}

void RecordWriter::write_readings(const PublishedSample& sample, const PublishedSample* before) {
  for (ChannelId id = 0; id < position_.readings.size(); ++id) {
    const host::Reading& reading = sample.readings[id];
    Last& last = position_.readings[id];
    if (last.name == 0) {
      continue;
    }
    const auto relayed = relayed_components(reading);
    if (before == nullptr || !have_same_remarks(before->readings[id], reading) ||
        !std::ranges::equal(relayed, relayed_components(before->readings[id]), {}, label_of,
                            label_of)) {
      last.remarks = detail_id(
          write_remarks({reading.reason, reading.warnings, transformed(relayed, label_of)}));
    }
    std::vector<double> components = reading.components;
    std::ranges::transform(relayed, std::back_inserter(components), &Component::value);
    add_reading_
        .with(position_.sample, last.name,
              reading.time ? std::optional(to_column(*reading.time)) : std::nullopt,
              static_cast<Id>(reading.status),
              reading.status < Status::overload ? reading.value : no_value,
              reading.range > 0 ? reading.range : no_value, static_cast<Id>(reading.held),
              components, last.remarks)
        .run();
  }
}

bool RecordWriter::has_samples_up_to(Id last) const {
  return database_.prepare("SELECT 1 FROM sample WHERE id <= ? LIMIT 1").with(last).run() != 0;
}

std::vector<std::pair<RecordWriter::Id, Time>> RecordWriter::times_up_to(Id last,
                                                                         std::int64_t most) const {
  std::vector<std::pair<Id, Time>> times;
  sqlite::Statement rows =
      database_.prepare("SELECT id, time FROM sample WHERE id <= ? ORDER BY id DESC LIMIT ?");
  for (rows.with(last, most); rows.next();) {
    times.emplace_back(rows.integer(0), time_from_column(rows.integer(1)));
  }
  return times;
}

/// By the rows themselves, since old samples may be of a far larger rig than today's.
RecordWriter::Id RecordWriter::end_of_part(Id last, std::size_t bytes) const {
  sqlite::Statement rows = database_.prepare(
      "SELECT id, 0 FROM sample WHERE id <= ?1 "
      "UNION ALL SELECT sample, length(figures) FROM result WHERE sample <= ?1 "
      "UNION ALL SELECT sample, length(components) FROM reading WHERE sample <= ?1 ORDER BY 1");
  Id end = 0;
  rows.with(last);
  for (std::size_t sum = 0; sum < bytes && rows.next();) {
    end = rows.integer(0);
    sum += bytes_in_a_row + static_cast<std::size_t>(rows.integer(1));
  }
  return end;
}

Deleted RecordWriter::remove_part(Id last) {
  Deleted deleted;
  transact([&](std::size_t bytes) {
    const Id end = end_of_part(last, bytes);
    const auto ask = [&](const char* sql) { return database_.prepare(sql).with(end).run(); };
    deleted = {
        static_cast<std::uint64_t>(ask("SELECT count(*) FROM sample WHERE id <= ?")),
        time_from_column(ask("SELECT time FROM sample WHERE id <= ? ORDER BY id DESC LIMIT 1"))};
    remove_up_to(end);
  });
  return deleted;
}

void RecordWriter::keep_last(std::int64_t most) {
  if (position_.sample > most) {
    database_.transact([&] { remove_up_to(position_.sample - most); });
  }
}

void RecordWriter::remove_up_to(Id last) {
  const auto remove = [&](const char* sql, Id limit) { database_.prepare(sql).with(limit).run(); };
  remove("DELETE FROM result WHERE sample <= ?", last);
  remove("DELETE FROM reading WHERE sample <= ?", last);
  remove("DELETE FROM sample WHERE id <= ?", last);
  remove("DELETE FROM detail WHERE used <= ?", last - samples_between_notes);
  const Id oldest = database_.prepare("SELECT configuration FROM sample ORDER BY id LIMIT 1").run();
  const Id kept = oldest != 0 ? oldest : position_.configuration;
  if (database_.prepare("SELECT count(*) FROM configuration WHERE id < ?").with(kept).run() > 0) {
    remove("DELETE FROM device WHERE configuration < ?", kept);
    remove("DELETE FROM configuration WHERE id < ?", kept);
    database_.execute(
        "DELETE FROM description WHERE id NOT IN "
        "(SELECT description FROM device UNION SELECT rig FROM configuration)");
  }
}

}  // namespace leafwise::ncap
