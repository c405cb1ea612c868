#include "common/logs/aligned_names.hpp"

#include <algorithm>

#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using Cells = std::vector<std::string_view>;

std::string_view spanning(std::string_view first, std::string_view last) {
  return {first.begin(), last.end()};
}

/// Joins each word to the one before, where `joins` says so of that one, the gap and itself.
template <class Joins>
Cells regrouped(const Cells& words, const Joins& joins) {
  Cells cells;
  for (const std::string_view word : words) {
    if (!cells.empty() && joins(cells.back(), {cells.back().end(), word.begin()}, word)) {
      cells.back() = spanning(cells.back(), word);
    } else {
      cells.push_back(word);
    }
  }
  for (std::string_view& cell : cells) {
    cell.remove_suffix(cell.ends_with(',') ? 1 : 0);
  }
  return cells;
}

/// Blanks stand within names too. So their words are grouped until there is one name for each
/// column. Where that fails, the line is a title, or with a figure a setting.
Line between_blanks(const Line& line, const Shape& shape) {
  using View = std::string_view;
  Cells words = line.cells;
  if (words.size() > 1 && text::is_among(words[0], "# % // ; ! ## #:")) {
    words.erase(words.begin());
  }
  const auto is_bracketed = [](View before, View /*gap*/, View word) {
    const bool is_open = before.find_first_of("([") != View::npos &&
                         before.find_first_of(")]", before.find_last_of("([")) == View::npos;
    return is_open || word.starts_with('(') || word.starts_with('[');
  };
  const bool is_assignment = spanning(words.front(), words.back()).find(" =") != View::npos;
  const bool has_date_and_clock =
      shape.kind(0) == CellKind::time && shape.kind(1) == CellKind::time;
  for (Cells cells :
       {words[0].ends_with(')') || words[0].ends_with(']') ? words : regrouped(words, is_bracketed),
        regrouped(words, [](View, View gap, View) { return gap == " "; }),
        regrouped(words, [](View, View gap, View) { return gap.find('\t') == View::npos; }),
        regrouped(words, [](View before, View, View) { return !before.ends_with(','); })}) {
    if (has_date_and_clock && cells.size() + 1 == shape.cells() &&
        !text::is_one_of(cells[0], "date")) {
      cells.insert(cells.begin() + 1, "");
    }
    if (cells.size() == shape.cells() && !is_assignment) {
      return Line({line.line, std::move(cells)});
    }
  }
  if (line.figures == line.width()) {
    return line;
  }
  const auto figure = std::ranges::find_if(line.kinds, is_figure);
  Cells cells{spanning(words.front(), words.back())};
  if (figure != line.kinds.end()) {
    cells.push_back(line.cells[static_cast<std::size_t>(figure - line.kinds.begin())]);
  }
  return Line({line.line, std::move(cells)});
}

}  // namespace

Line in_columns(const Line& line, char separator, const Shape& shape) {
  if (separator == blanks) {
    return between_blanks(line, shape);
  }
  if (Record words; line.cells.size() == 1 && shape.figure_columns().size() > 2 &&
                    shape.figure_columns().size() == shape.width() &&
                    line.cells[0].find("  ") != std::string_view::npos &&
                    RecordReader(line.cells[0], blanks, line.line).next(words)) {
    const Line names = between_blanks(Line(words), shape);
    return names.cells.size() == shape.cells() ? names : line;
  }
  return line;
}

}  // namespace leafwise::logs
