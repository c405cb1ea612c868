#include "common/logs/records.hpp"

#include <algorithm>
#include <array>

#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

std::size_t closing_quote(std::string_view text, std::size_t opening) {
  std::size_t at = text.find('"', opening + 1);
  while (at != std::string_view::npos && text.substr(at).starts_with("\"\"")) {
    at = text.find('"', at + 2);
  }
  return at;
}

}  // namespace

std::string RecordReader::cell() {
  const std::array ends{separator_, '\n'};
  const auto end_after = [&](std::size_t from) {
    return std::min(rest_.find_first_of(ends.data(), from, ends.size()), rest_.size());
  };
  const std::size_t start = rest_.find_first_not_of(' ');
  const std::size_t close = start != std::string_view::npos && rest_[start] == '"'
                                ? closing_quote(rest_, start)
                                : std::string_view::npos;
  // A quote that does not close at the end of a cell is plain text. It must not swallow rows.
  const bool quoted = close != std::string_view::npos &&
                      text::trim(rest_.substr(close + 1, end_after(close) - close - 1)).empty();
  const std::size_t end = end_after(quoted ? close : 0);
  const std::string_view content =
      quoted ? rest_.substr(start + 1, close - start - 1) : rest_.substr(0, end);
  line_ += static_cast<int>(std::ranges::count(content, '\n'));
  rest_.remove_prefix(end);
  return text::replace_all(text::plain(content), "\"\"", "\"");
}

bool RecordReader::next(Record& record) {
  if (rest_.empty()) {
    return false;
  }
  record.line = line_;
  record.cells.clear();
  for (bool more = true; more;) {
    record.cells.push_back(cell());
    more = rest_.starts_with(separator_);
    rest_.remove_prefix(rest_.empty() ? 0 : 1);
  }
  ++line_;
  return true;
}

}  // namespace leafwise::logs
