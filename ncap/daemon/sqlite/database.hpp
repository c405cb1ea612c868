#pragma once

// The part of SQLite that the record and the outbox need. Text only ever goes in as a parameter.

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace leafwise::ncap::sqlite {

class Error : public std::runtime_error {
 public:
  enum class Kind {
    /// It is full, or fails.
    disk,
    /// Another program holds it.
    busy,
    /// The time that was allowed is over.
    interrupted,
    other
  };

  Error(Kind why, const std::string& message) : std::runtime_error(message), kind(why) {}

  Kind kind;
};

class Statement {
 public:
  Statement(sqlite3* database, std::string_view sql);

  /// Starts it anew with these parameters. NaN is NULL, and a span of doubles is a blob.
  template <class... Values>
  Statement& with(const Values&... values) {
    reset();
    [[maybe_unused]] int index = 0;
    (bind(++index, values), ...);
    return *this;
  }
  /// False after the last row.
  bool next();
  /// Runs it to its end, and gives the first number of its last row, or 0.
  std::int64_t run();

  [[nodiscard]] std::int64_t integer(int column) const;
  /// NaN for NULL.
  [[nodiscard]] double number(int column) const;
  [[nodiscard]] std::string text(int column) const;
  [[nodiscard]] std::vector<double> numbers(int column) const;

 private:
  void reset();
  void bind(int index, std::int64_t value);
  void bind(int index, std::optional<std::int64_t> value);
  void bind(int index, double value);
  void bind(int index, std::string_view value);
  void bind(int index, std::span<const double> values);

  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
};

/// A file, or else memory that the connections of this process share.
using Location = std::optional<std::string>;

/// For one thread at a time.
class Database {
 public:
  enum class Mode { read, write };

  Database(const Location& location, Mode mode);

  void execute(const char* sql);
  /// All of the work takes effect, or none.
  template <class Work>
  void transact(const Work& work) {
    try {
      execute("BEGIN IMMEDIATE");
      work();
      execute("COMMIT");
    } catch (...) {
      try_to("ROLLBACK");
      throw;
    }
  }
  /// As execute(), where a failure changes nothing that matters.
  void try_to(const char* sql) noexcept;
  [[nodiscard]] Statement prepare(std::string_view sql) const { return {handle_.get(), sql}; }
  /// From now on, a statement is interrupted once that time has passed.
  void allow(std::chrono::milliseconds time);
  /// From now on, a statement is interrupted once that holds.
  void interrupt_when(std::function<bool()> holds);

  /// Copies the write-ahead log into the file, so that its room is used again. False if a reader
  /// prevents that.
  bool checkpoint();
  /// Takes room on the disk for the log, if there is any. It lasts until the log is truncated.
  void reserve_log(std::int64_t bytes);
  /// Takes room in the file for all pages, with those of the open transaction. Otherwise a full
  /// disk is met only at the checkpoint, and then the log can never be emptied.
  void reserve_pages();

  /// Its file has been renamed or removed.
  [[nodiscard]] bool has_moved() const;

 private:
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
  std::unique_ptr<std::function<bool()>> interrupts_;
};

}  // namespace leafwise::ncap::sqlite
