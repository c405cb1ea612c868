#pragma once

// Tells the rows of readings from what stands between and below them.

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "common/logs/layout.hpp"

namespace leafwise::logs {

/// Lines of one kind that are no readings.
struct PassedOver {
  enum class Kind { header, note, summary, table };

  Kind kind = Kind::note;
  std::size_t count = 0;
  /// The first few.
  std::vector<std::size_t> lines;
  /// The start of the first.
  std::string text;
};

/// It sees the rows in their order, since what one is depends on those before and after it.
class RowFilter {
 public:
  /// `columns` are those that are read. The layout and the hints must outlive it.
  RowFilter(const Layout& layout, const std::vector<std::size_t>& columns, const Hints& hints);

  /// Of the first `length` bytes, which are whole rows, gives the lines that are no readings, and
  /// counts the others. The rest of `text` is what follows. Refuses a second header that differs
  /// from the first.
  std::vector<std::size_t> sift(std::string_view text, std::size_t length, std::size_t first_line);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] const std::map<PassedOver::Kind, PassedOver>& passed_over() const {
    return passed_over_;
  }

 private:
  using Kind = PassedOver::Kind;

  [[nodiscard]] bool is_plain_reading(const Record& row) const;
  [[nodiscard]] bool is_reading(const Line& line) const;
  [[nodiscard]] bool is_summary(const Line& line, const RecordReader& ahead) const;
  [[nodiscard]] bool is_near_end(RecordReader ahead) const;
  std::optional<Kind> judge(const Line& line, const RecordReader& ahead);
  std::optional<Kind> judge_words(const Line& line, const RecordReader& ahead);
  [[nodiscard]] std::optional<Kind> judge_figures(const Line& line,
                                                  const RecordReader& ahead) const;
  [[nodiscard]] bool is_like_header(const Line& line) const;
  [[nodiscard]] bool has_other_unit(const Line& line) const;
  [[noreturn]] void refuse_header(const Line& line) const;

  const Layout& layout_;
  const Hints& hints_;
  std::vector<std::size_t> columns_;
  /// The first column, if it has times or numbers. A word in it, or before it, is a label.
  std::optional<std::size_t> key_;
  /// It has times, or no name. Otherwise it may have readings, or the numbers of samples.
  bool is_key_time_ = false;
  /// The readings themselves have labels such as "min".
  bool has_statistics_ = false;
  std::set<Layout::Texts> head_;
  std::set<std::string, std::less<>> keys_of_settings_;
  bool is_labview_;

  /// In another table, until the header comes again.
  bool is_outside_ = false;
  bool follows_gap_ = false;
  std::size_t rows_ = 0;
  std::map<Kind, PassedOver> passed_over_;
};

}  // namespace leafwise::logs
