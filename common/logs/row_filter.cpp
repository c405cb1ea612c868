#include "common/logs/row_filter.hpp"

#include <algorithm>

#include "common/logs/time_column.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

/// How far a footer is followed.
constexpr std::size_t longest_footer = 40;
constexpr std::size_t lines_to_keep = 5;

bool starts_as_figure(std::string_view cell) {
  const std::size_t digit = cell.find_first_not_of("+-. ");
  return digit < cell.size() && text::is_digit(cell[digit]);
}

bool is_statistic(std::string_view label) {
  return text::is_among(
      bare_key(label),
      "total totals subtotal grandtotal sum mean average avg ave median min max minimum maximum "
      "count sd std stdev stddev stdv standarddeviation variance range rms summe gesamt mittelwert "
      "somme moyenne");
}

/// The number of lines, if each starts as a figure does. Most logs have no other.
std::optional<std::size_t> count_plain_lines(std::string_view text) {
  std::size_t count = 0;
  for (std::size_t at = 0; at < text.size(); ++count) {
    if (!text::is_digit(text[at]) && !starts_as_figure(text.substr(at))) {
      return std::nullopt;
    }
    at = std::min(text.find('\n', at), text.size()) + 1;
  }
  return text.find('"') == std::string_view::npos ? std::optional(count) : std::nullopt;
}

/// It has a word for each column of that row.
bool could_head(const Line& words, const Line& row, char separator) {
  const std::size_t names = words.width() - (words.cell(0) == "#" && separator == blanks ? 1 : 0);
  return is_figure(row.kind(row.lead)) && names > 1 && names == row.width();
}

std::optional<Line> next_with_figures(RecordReader ahead) {
  Record row;
  for (std::size_t i = 0; i < longest_footer && ahead.next(row); ++i) {
    if (Line line(row); line.figures > 0) {
      return line;
    }
  }
  return std::nullopt;
}

}  // namespace

RowFilter::RowFilter(const Layout& layout, const std::vector<std::size_t>& columns,
                     const Hints& hints)
    : layout_(layout),
      hints_(hints),
      head_(layout.head().begin(), layout.head().end()),
      is_labview_(layout.is_labview()) {
  const Shape& shape = layout.shape();
  std::ranges::copy_if(columns, std::back_inserter(columns_), [&](std::size_t column) {
    return is_figure(shape.kind(column)) || shape.rows() == 0;
  });
  columns_ = columns_.empty() ? shape.figure_columns() : columns_;
  std::size_t first = 0;
  // One with a name may have comments later.
  while (first < std::min(shape.width(), layout.header().size()) &&
         shape.kind(first) == CellKind::empty &&
         (layout.header()[first].empty() || is_key_of_names(layout.header()[first]) ||
          layout.is_labview())) {
    ++first;
  }
  if (is_figure(shape.kind(first)) && shape.width() > first + 1) {
    key_ = first;
    const Heading& heading = layout.heading(first);
    is_key_time_ = shape.kind(first) == CellKind::time || heading.name.empty() ||
                   seconds_in(heading.unit) > 0 || is_named_as_time(heading) ||
                   is_named_as_date(heading);
  }
  has_statistics_ =
      !layout.sample().empty() && std::ranges::any_of(layout.sample()[0], is_statistic);
  for (const Setting& setting : layout.settings()) {
    if (!setting.beside && !setting.key().empty()) {
      keys_of_settings_.insert(setting.key());
    }
  }
}

std::vector<std::size_t> RowFilter::sift(std::string_view text, std::size_t length,
                                         std::size_t first_line) {
  // The last rows may be a summary whose label comes last.
  const bool may_end = text.size() - length < longest_footer;
  if (const auto count =
          is_outside_ || may_end ? std::nullopt : count_plain_lines(text.substr(0, length))) {
    rows_ += *count;
    follows_gap_ = follows_gap_ && *count == 0;
    return {};
  }
  std::vector<std::size_t> passed;
  RecordReader reader(text, layout_.separator(), first_line);
  for (Record row; text.size() - reader.rest().size() < length && reader.next(row);) {
    // With one column, an empty line is an empty cell.
    if (row.is_blank() &&
        (is_outside_ || is_labview_ || (row.cells.size() == 1 && layout_.header().size() > 1))) {
      passed.push_back(row.line);
      follows_gap_ = true;
      continue;
    }
    const auto kind = is_plain_reading(row) ? std::nullopt : judge(Line(row), reader);
    follows_gap_ = kind || row.is_blank();
    if (!kind) {
      ++rows_;
      continue;
    }
    passed.push_back(row.line);
    PassedOver& entry = passed_over_.try_emplace(*kind, PassedOver{*kind}).first->second;
    if (entry.count++ == 0) {
      entry.text = text_of(*std::ranges::find_if_not(row.cells, &std::string_view::empty));
    }
    if (entry.lines.size() < lines_to_keep) {
      entry.lines.push_back(row.line);
    }
  }
  return passed;
}

bool RowFilter::is_plain_reading(const Record& row) const {
  if (is_outside_ || row.is_blank()) {
    return !is_outside_;
  }
  if (!row.cells.back().empty() && text::is_letter(row.cells.back()[0]) &&
      is_statistic(row.cells.back())) {
    return false;
  }
  if (starts_as_figure(row.cell(0))) {
    return (row.cells.size() > 1 && !follows_gap_) || kind_of(row.cell(0)) != CellKind::word;
  }
  const std::string_view first = *std::ranges::find_if_not(row.cells, &std::string_view::empty);
  return (!key_ || (*key_ > 0 && row.cell(0).empty() && starts_as_figure(row.cell(*key_)))) &&
         (!is_labview_ || row.cell(0).empty()) && !is_statistic(first) &&
         (layout_.header_row().empty() || first != layout_.header_row()[0]) &&
         std::ranges::all_of(
             columns_, [&](std::size_t column) { return starts_as_figure(row.cell(column)); });
}

bool RowFilter::is_reading(const Line& line) const {
  return layout_.shape().agrees(line) &&
         (has_statistics_ || std::ranges::none_of(line.cells, is_statistic)) &&
         (!is_key_time_ || line.kind(key_.value_or(0)) != CellKind::empty);
}

bool RowFilter::is_summary(const Line& line, const RecordReader& ahead) const {
  const Shape& shape = layout_.shape();
  const std::string_view label = line.cell(line.lead);
  if (is_statistic(label) && is_figure(shape.kind(line.lead))) {
    return true;
  }
  // Among other labels, these may name a point of a test.
  const bool may_be_point = shape.kind(line.lead) == CellKind::word && !follows_gap_ &&
                            text::is_among(bare_key(label), "min max minimum maximum range rms");
  const std::size_t last = line.width() - 1;
  const bool is_unnamed = last >= layout_.header().size() || layout_.header()[last].empty();
  return !has_statistics_ &&
         ((is_statistic(label) && !may_be_point) ||
          (is_unnamed && is_statistic(line.cell(last)))) &&
         is_near_end(ahead);
}

/// No reading follows, and the log soon ends.
bool RowFilter::is_near_end(RecordReader ahead) const {
  std::size_t count = 0;
  for (Record row; ahead.next(row);) {
    count += row.is_blank() ? 0 : 1;
    if (count > longest_footer || is_reading(Line(row))) {
      return false;
    }
  }
  return true;
}

void RowFilter::refuse_header(const Line& line) const {
  refuse(
      "{}:{}: a second header differs from the first, or has another unit; split the file there, "
      "or give {} to read only the first table, or the line of the second header for that one",
      layout_.file(), line.line, hints_.spelt("headerLine", std::to_string(layout_.line())));
}

/// It has words where the readings are, and names them or starts as the header does.
bool RowFilter::is_like_header(const Line& line) const {
  const Layout::Texts cells = as_header(line);
  const auto is_named = [&](std::size_t column) {
    const std::string& name = layout_.heading(column).name;
    return !name.empty() && std::ranges::any_of(cells, [&](const std::string& cell) {
      const std::string_view rest =
          std::string_view(cell).substr(std::min(name.size(), cell.size()));
      return text::equal_ignoring_case(cell.substr(0, name.size()), name) &&
             (rest.empty() || !text::is_letter(rest[0]));
    });
  };
  const Layout::Texts& header = layout_.header_row();
  const bool starts_alike = cells.size() == header.size() && cells[0] == header[0];
  return !header.empty() && !columns_.empty() && std::ranges::all_of(columns_, [&](std::size_t i) {
    return line.kind(i) == CellKind::word;
  }) && (starts_alike || std::ranges::all_of(columns_, is_named));
}

bool RowFilter::has_other_unit(const Line& line) const {
  return std::ranges::any_of(columns_, [&](std::size_t column) {
    const std::string unit = unit_alone(line.cell(column), layout_.is_unit());
    return !unit.empty() && unit != layout_.heading(column).unit;
  });
}

std::optional<PassedOver::Kind> RowFilter::judge(const Line& line, const RecordReader& ahead) {
  const Layout::Texts cells = as_header(line);
  if (cells == layout_.header_row()) {
    is_outside_ = false;
    return Kind::header;
  }
  if (is_outside_) {
    return Kind::table;
  }
  const std::string_view key = line.cell(0);
  if (head_.contains(cells) || key == "TOA5") {
    return Kind::header;
  }
  const Layout::Texts& units = layout_.units_row();
  const bool is_in_place_of_units =
      cells.size() == units.size() && cells[0] == units[0] && line.figures == 0;
  const bool is_keyed = is_key_of_units(key) && keys_of_settings_.contains(key);
  if (is_like_header(line) || is_keyed || (is_in_place_of_units && has_other_unit(line))) {
    if (hints_.header_line.value_or(0) == 0 && next_with_figures(ahead)) {
      refuse_header(line);
    }
    is_outside_ = true;
    return Kind::table;
  }
  // LabVIEW's rows start with a number or with nothing.
  if (is_labview_) {
    return line.kind(0) != CellKind::word ? std::nullopt : std::optional(Kind::header);
  }
  return line.figures == 0 ? judge_words(line, ahead) : judge_figures(line, ahead);
}

std::optional<PassedOver::Kind> RowFilter::judge_words(const Line& line,
                                                       const RecordReader& ahead) {
  const Shape& shape = layout_.shape();
  const bool has_label = key_ && line.lead <= *key_ && line.kind(line.lead) == CellKind::word;
  const bool is_comment = line.cell(0).starts_with("# ") ||
                          (line.cells.size() == 1 && shape.cells() > 1 && shape.width() > 1);
  if (shape.rows() == 0 || (!has_label && !is_comment && !follows_gap_)) {
    const bool is_footer = shape.width() > 1 && line.kind(line.lead) == CellKind::word &&
                           shape.kind(line.lead) != CellKind::word && is_near_end(ahead);
    return is_footer ? std::optional(Kind::note) : std::nullopt;
  }
  const auto next = next_with_figures(ahead);
  if (next && shape.fits(*next) && has_other_unit(line)) {
    refuse_header(line);
  }
  const auto figures = shape.figure_columns();
  const auto is_other_word = [&](std::size_t column) {
    return line.kind(column) == CellKind::word && !is_failure(line.cell(column));
  };
  // Amid the readings, a whole row of words stands for some that failed.
  const bool is_amid = line.cells.size() == shape.cells() && !is_comment && !follows_gap_ && next &&
                       shape.fits(*next);
  if ((is_amid && !is_key_time_) || std::ranges::none_of(figures, is_other_word)) {
    return is_comment || line.lead < key_.value_or(0) ? std::optional(Kind::note) : std::nullopt;
  }
  const bool heads_all = std::ranges::all_of(figures, is_other_word) &&
                         line.cell(figures.front()) != line.cell(figures.back());
  if (next && could_head(line, *next, layout_.separator()) && (heads_all || !shape.fits(*next))) {
    is_outside_ = true;
    return Kind::table;
  }
  return has_label || is_comment ? std::optional(Kind::note) : std::nullopt;
}

std::optional<PassedOver::Kind> RowFilter::judge_figures(const Line& line,
                                                         const RecordReader& ahead) const {
  const Shape& shape = layout_.shape();
  const std::string_view label = line.cell(line.lead);
  if (is_summary(line, ahead)) {
    return Kind::summary;
  }
  if (!key_) {
    return std::nullopt;
  }

  if (line.lead > *key_) {
    // A spreadsheet's sum may have no label.
    const bool is_last = is_key_time_ && shape.rows() > 2 &&
                         shape.filled(*key_) + 1 >= shape.rows() && is_near_end(ahead);
    return is_last ? std::optional(Kind::summary) : std::nullopt;
  }
  if (line.kind(line.lead) != CellKind::word || is_failure(label) ||
      (!text::is_letter(label[0]) && label[0] != '#') ||
      (line.lead < *key_ && shape.agrees(line) && !follows_gap_)) {
    return std::nullopt;
  }
  // Amid the readings, a whole row with a word for its time is still a reading.
  const bool is_short = line.width() <= shape.figure_columns().back();
  const bool is_apart = follows_gap_ || is_short || label == "#" || label.starts_with("# ") ||
                        line.lead < *key_ || keys_of_settings_.contains(label) ||
                        (is_key_time_ && is_near_end(ahead));
  return is_apart ? std::optional(Kind::note) : std::nullopt;
}

}  // namespace leafwise::logs
