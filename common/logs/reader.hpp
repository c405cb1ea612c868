#pragma once

// Reads a log of any length in constant memory. One thread at a time cuts it into chunks of whole
// rows, and any number turn those into numbers.

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/logs/source.hpp"
#include "common/logs/time_column.hpp"

namespace leafwise::logs {

/// What a user may say where the file does not.
struct Hints {
  std::optional<text::DecimalMark> decimal;
  std::optional<text::DateOrder> dates;
  /// The name of the column with the time, and its unit if that is a number.
  std::optional<std::string> time;
  std::optional<std::string> time_unit;
  /// For messages: whether they are given as --decimal comma, or as decimal="comma".
  bool are_flags = true;
};

struct Chunk {
  std::string text;
  std::size_t first_line = 0;
  Notation notation{{}, {}};
};

/// A cell without a reading.
struct Fault {
  enum class Cause { absent, no_number, overload, short_row, long_row };

  Cause cause;
  std::size_t row;
  /// Among those that were selected.
  std::size_t column;
  std::string_view cell;
};

/// It points into its chunk.
struct Rows {
  std::vector<std::size_t> lines;
  /// For each selected column. A missing reading is NaN, and an overload infinite.
  std::vector<std::vector<double>> values;
  /// In the order of the rows.
  std::vector<Fault> faults;
  /// Where the log has a time: its cell, and that of the time of day if it stands apart.
  std::vector<std::pair<std::string_view, std::string_view>> time_cells;
  /// Where times were asked for.
  std::vector<std::optional<RowTime>> times;
};

/// What cannot be read without guessing is refused, in a message that starts with the file's name.
class Reader {
 public:
  /// Reads up to the first rows. "-" is standard input.
  Reader(const std::filesystem::path& path, const Wanted& wanted, const IsUnit& is_unit,
         Hints hints);

  [[nodiscard]] const Source& source() const { return source_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }

  /// Once, before the first chunk.
  void select(std::vector<std::size_t> columns, bool wants_times);
  [[nodiscard]] const TimeColumn& time_column() const { return time_; }

  /// Cuts off about that many rows, or fewer long ones. False at the end.
  bool next(Chunk& chunk, std::size_t rows);
  /// Thread-safe.
  void parse(const Chunk& chunk, Rows& rows) const;

  /// Such as "T is "oops", not a number".
  [[nodiscard]] std::string describe(const Fault& fault) const;
  /// The cause and the remedy, for a row whose two times differ.
  [[nodiscard]] std::string explain_open_date(std::string_view cell) const;

 private:
  Layout read_start(const Wanted& wanted, const IsUnit& is_unit);
  [[nodiscard]] std::string spelt(const char* hint, const char* value) const;
  [[nodiscard]] bool doubts_dates() const;
  void survey(std::string_view text);
  void look_ahead();
  bool add_row(const Record& record, const Notation& notation, Rows& rows) const;

  Source source_;
  Hints hints_;
  /// What has been read, from `taken_` on, and not yet cut off.
  std::string text_;
  std::size_t taken_ = 0;
  bool is_at_end_ = false;
  Layout layout_;
  Notation notation_;

  std::vector<std::size_t> columns_;
  std::vector<bool> is_selected_;
  bool wants_times_ = false;
  TimeColumn time_;
  std::size_t line_ = 0;
  std::size_t row_length_ = 1;
  bool has_looked_ahead_ = false;
};

}  // namespace leafwise::logs
