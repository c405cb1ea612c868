#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace leafwise::logs {

/// It points into the text, which may be UTF-8 or Windows-1252.
struct Record {
  std::size_t line = 0;
  /// Without their quotes, and the space around them.
  std::vector<std::string_view> cells;

  /// Empty beyond the last.
  [[nodiscard]] std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
  [[nodiscard]] bool is_blank() const;
  /// As text_of() gives them, without the empty ones at the end.
  [[nodiscard]] std::vector<std::string> texts() const;
};

/// A cell in UTF-8, with plain spaces and minus signs.
std::string text_of(std::string_view cell);

/// As a separator, it stands for any run of spaces and tabs.
inline constexpr char blanks = ' ';

/// Splits delimited text into records, with quotes as in RFC 4180.
class RecordReader {
 public:
  RecordReader(std::string_view text, char separator, std::size_t line = 1)
      : rest_(text), separator_(separator), line_(line) {}

  /// False at the end.
  bool next(Record& record);

  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  std::string_view cell();
  void skip_blanks();
  [[nodiscard]] std::size_t end_of_cell(std::size_t from) const;

  std::string_view rest_;
  char separator_;
  std::size_t line_;
};

/// How much of `text` is whole records, up to the last that is not blank. What a blank one means
/// depends on whether any follow.
std::size_t whole_records(std::string_view text, char separator);
/// Without the blank records at its end.
std::string_view without_blank_end(std::string_view text, char separator);

}  // namespace leafwise::logs
