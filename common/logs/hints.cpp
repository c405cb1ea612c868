#include "common/logs/hints.hpp"

#include <algorithm>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {

using text::DateOrder;
using text::DecimalMark;

std::string Hints::spelt(const std::string& hint, const std::string& value) const {
  if (!are_flags) {
    return fmt::format("{}=\"{}\"", hint, value);
  }
  if (hint == "headerLine") {
    return value == "none" ? "--no-header" : "--header-line " + value;
  }
  return fmt::format("--{} {}", hint, value);
}

void Hints::take(const std::string& name, const std::string& value) {
  const std::string hint = text::lower(name);
  if (hint == "decimal" && !decimal) {
    decimal = parse_mark(value);
  } else if (hint == "dates" && !dates) {
    dates = parse_order(value);
  } else if (hint == "headerline" && !header_line) {
    header_line = parse_header_line(value);
  } else if (hint == "sheet" && !sheet) {
    sheet = value;
  }
}

DecimalMark parse_mark(const std::string& word) {
  if (word != "point" && word != "comma") {
    refuse("{} is no decimal mark; write point or comma", text::quote(word));
  }
  return word == "point" ? DecimalMark::point : DecimalMark::comma;
}

DateOrder parse_order(const std::string& word) {
  constexpr std::array<std::string_view, 3> words{"dmy", "mdy", "ymd"};
  const auto* found = std::ranges::find(words, text::lower(word));
  if (found == words.end()) {
    refuse("{} is no order of day, month and year; write dmy, mdy or ymd", text::quote(word));
  }
  return text::date_orders.at(static_cast<std::size_t>(found - words.begin()));
}

std::size_t parse_header_line(const std::string& word) {
  const std::size_t line = text::try_bare<std::size_t>(word).value_or(0);
  if (line == 0 && word != "none") {
    refuse("{} is no line; write its number, counting from 1", text::quote(word));
  }
  return line;
}

}  // namespace leafwise::logs
