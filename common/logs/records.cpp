#include "common/logs/records.hpp"

#include <algorithm>

#include "common/text/encoding.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;
/// Two stray quotes must not swallow the rows between them.
constexpr int most_lines_in_a_cell = 20;

std::size_t closing_quote(std::string_view text, std::size_t opening) {
  int lines = 1;
  for (std::size_t at = opening + 1; at < text.size() && lines <= most_lines_in_a_cell; ++at) {
    lines += text[at] == '\n' ? 1 : 0;
    if (text.substr(at).starts_with("\"\"")) {
      ++at;
    } else if (text[at] == '"') {
      return at;
    }
  }
  return nowhere;
}

std::string_view trimmed(std::string_view cell) {
  const bool is_padded = !cell.empty() && (cell.front() <= ' ' || cell.back() <= ' ');
  return is_padded ? text::trim(cell) : cell;
}

}  // namespace

bool Record::is_blank() const {
  return std::ranges::all_of(cells, &std::string_view::empty);
}

std::vector<std::string> Record::texts() const {
  std::vector<std::string> all = transformed(cells, text_of);
  while (!all.empty() && all.back().empty()) {
    all.pop_back();
  }
  return all;
}

std::string text_of(std::string_view cell) {
  return text::replace_all(text::plain(text::as_utf8(cell)), "\"\"", "\"");
}

std::size_t RecordReader::end_of_cell(std::size_t from) const {
  const char separator = separator_;
  if (separator == blanks) {
    return std::min(rest_.find_first_of(" \t\n", from), rest_.size());
  }
  while (from < rest_.size() && rest_[from] != separator && rest_[from] != '\n') {
    ++from;
  }
  return from;
}

std::string_view RecordReader::cell() {
  const std::size_t start = rest_.starts_with(' ') ? rest_.find_first_not_of(' ') : 0;
  if (start < rest_.size() && rest_[start] == '"') {
    const std::size_t close = closing_quote(rest_, start);
    const std::size_t end = close != nowhere ? end_of_cell(close) : 0;
    // A quote that does not close at the end of a cell is plain text.
    if (close != nowhere && trimmed(rest_.substr(close + 1, end - close - 1)).empty()) {
      const std::string_view content = rest_.substr(start + 1, close - start - 1);
      line_ += static_cast<std::size_t>(std::ranges::count(content, '\n'));
      rest_.remove_prefix(end);
      return trimmed(content);
    }
  }
  const std::string_view content = rest_.substr(0, end_of_cell(0));
  rest_.remove_prefix(content.size());
  return trimmed(content);
}

void RecordReader::skip_blanks() {
  rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r"), rest_.size()));
}

bool RecordReader::next(Record& record) {
  if (rest_.empty()) {
    return false;
  }
  record.line = line_;
  record.cells.clear();
  if (separator_ == blanks) {
    do {
      skip_blanks();
      record.cells.push_back(cell());
      skip_blanks();
    } while (!rest_.empty() && rest_[0] != '\n');
    rest_.remove_prefix(rest_.empty() ? 0 : 1);
  }
  for (bool more = separator_ != blanks; more;) {
    record.cells.push_back(cell());
    more = rest_.starts_with(separator_);
    rest_.remove_prefix(rest_.empty() ? 0 : 1);
  }
  ++line_;
  return true;
}

std::string_view without_blank_end(std::string_view text, char separator) {
  const std::size_t last = text.find_last_not_of(std::string(" \t\r\n") + separator);
  const std::size_t end = last == nowhere ? nowhere : text.find('\n', last);
  return last == nowhere ? "" : text.substr(0, end == nowhere ? end : end + 1);
}

std::size_t whole_records(std::string_view text, char separator) {
  const std::string_view lines = without_blank_end(text.substr(0, text.rfind('\n') + 1), separator);
  // A quoted cell may go on beyond the last line. Then its record is not whole.
  std::size_t record = 0;
  for (std::size_t from = 0, quote = lines.find('"'); quote != nowhere;
       quote = lines.find('"', from)) {
    if (const std::size_t end = lines.substr(from, quote - from).rfind('\n'); end != nowhere) {
      record = from + end + 1;
    }
    const std::size_t before =
        lines.substr(0, quote).find_last_not_of(separator == blanks ? "" : " ");
    const bool opens = before == nowhere || lines[before] == separator || lines[before] == '\n';
    const std::size_t close = opens ? closing_quote(lines, quote) : quote;
    if (close == nowhere && std::ranges::count(lines.substr(quote), '\n') < most_lines_in_a_cell) {
      return record;
    }
    from = (close == nowhere ? quote : close) + 1;
  }
  return lines.size();
}

}  // namespace leafwise::logs
