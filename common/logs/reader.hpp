#pragma once

// Reads a log of any length in constant memory. One thread at a time cuts it into chunks of whole
// rows, and any number turn those into numbers.

#include <cstddef>
#include <deque>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/logs/row_filter.hpp"
#include "common/logs/row_time.hpp"
#include "common/logs/source.hpp"

namespace leafwise::logs {

struct Chunk {
  std::string text;
  std::size_t first_line = 0;
  /// How many rows came before it.
  std::size_t first_row = 0;
  /// Its lines that are no readings.
  std::vector<std::size_t> passed_over;
  Notation notation{{}, {}};
};

/// A cell without a reading.
struct Fault {
  enum class Cause { absent, no_number, overload, short_row, long_row, other_unit };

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
  /// Where cells were asked for: those of each row, as many as the log has columns.
  std::vector<std::string_view> cells;
  /// Times that no cell has whole.
  std::deque<std::string> made;
};

/// What cannot be read without guessing is refused, in a message that starts with the file's name.
class Reader {
 public:
  /// Reads up to the first rows. "-" is standard input.
  Reader(const std::filesystem::path& path, const Wanted& wanted, Units units, Hints hints);
  Reader(const Reader&) = delete;
  Reader& operator=(const Reader&) = delete;

  [[nodiscard]] const Source& source() const { return source_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  /// With the sheet that was taken.
  [[nodiscard]] const Hints& hints() const { return hints_; }

  /// As it is where those columns are readings.
  [[nodiscard]] TimeColumn find_time(const std::vector<std::size_t>& columns) const;
  /// Once, before the first chunk.
  void select(std::vector<std::size_t> columns, bool wants_times, bool wants_cells = false);
  [[nodiscard]] const TimeColumn& time_column() const { return time_; }

  /// Cuts off about that many rows, or fewer long ones. False at the end.
  bool next(Chunk& chunk, std::size_t rows);
  /// Thread-safe.
  void parse(const Chunk& chunk, Rows& rows) const;

  /// What was no reading, up to the last chunk.
  [[nodiscard]] std::vector<PassedOver> passed_over() const;
  /// That too, where it may matter, and what else the user should know.
  [[nodiscard]] std::vector<Remark> remarks() const;
  void remark(Remark remark) { remarks_.push_back(std::move(remark)); }
  [[nodiscard]] const Notation& notation() const { return notation_; }

  /// Such as "T is "oops", not a number".
  [[nodiscard]] std::string describe(const Fault& fault) const;
  /// The cause and the remedy, for a row whose two times differ.
  [[nodiscard]] std::string explain_open_date(std::string_view cell) const;

 private:
  /// By the column, and the unit that a row gives it.
  using Conversions =
      std::map<std::pair<std::size_t, std::string_view>, std::optional<std::pair<double, double>>>;

  void unpack();
  Layout read_start(const Wanted& wanted);
  void read_more(std::size_t room);
  [[nodiscard]] bool doubts_dates() const;
  void survey(std::string_view text);
  void look_ahead();
  [[nodiscard]] std::optional<Fault::Cause> fault_of_row(const Record& record) const;
  std::optional<Fault::Cause> read_cell(const Record& record, std::size_t column,
                                        const Notation& notation, Conversions& conversions,
                                        double& value, std::string_view& cell) const;
  void add_time(const Record& record, const Chunk& chunk, Rows& rows) const;

  Source source_;
  Units units_;
  Hints hints_;
  std::vector<Remark> remarks_;
  /// What has been read, from `taken_` on, and not yet cut off.
  std::string text_;
  std::size_t taken_ = 0;
  bool is_at_end_ = false;
  Layout layout_;
  Notation notation_;

  std::vector<std::size_t> columns_;
  std::vector<bool> is_selected_;
  bool wants_times_ = false;
  bool wants_cells_ = false;
  std::unique_ptr<RowFilter> filter_;
  TimeColumn time_;
  std::size_t line_ = 0;
  std::size_t row_length_ = 1;
  bool has_looked_ahead_ = false;
};

}  // namespace leafwise::logs
