#include "common/logs/reader.hpp"

#include <algorithm>
#include <limits>
#include <span>

#include "common/logs/cells.hpp"
#include "common/text/refusal.hpp"
#include "common/text/scpi_numbers.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using Cause = Fault::Cause;

constexpr std::size_t kibibyte = 1024;
constexpr std::size_t piece = 64 * kibibyte;
constexpr std::size_t largest_chunk = 256 * kibibyte;
/// For a line, for all that stands above the readings, and for looking ahead in a pipe.
constexpr std::size_t most_in_memory = 16 * kibibyte * kibibyte;

std::optional<Cause> fault_of(const Record& record, std::size_t column, bool is_number,
                              double value) {
  if (is_number) {
    if (text::is_scpi_absent(value)) {
      return Cause::absent;
    }
    return text::is_scpi_overload(value) ? std::optional(Cause::overload) : std::nullopt;
  }
  if (column >= record.cells.size()) {
    return Cause::short_row;
  }
  const std::string cell = text_of(record.cells[column]);
  if (is_overload(cell)) {
    return Cause::overload;
  }
  return is_absent(cell) ? Cause::absent : Cause::no_number;
}

}  // namespace

Reader::Reader(const std::filesystem::path& path, const Wanted& wanted, const IsUnit& is_unit,
               Hints hints)
    : source_(path),
      hints_(std::move(hints)),
      layout_(read_start(wanted, is_unit)),
      notation_(hints_.decimal, hints_.dates),
      line_(layout_.first_line()) {
  if (layout_.header().empty()) {
    refuse("{}: there is no header; put the columns' names in a row above the readings",
           source_.name());
  }
  taken_ = layout_.offset();
  if (const std::string mark = layout_.setting("Decimal_Separator");
      layout_.is_labview() && !mark.empty() && !hints_.decimal) {
    notation_ = {mark == "," ? text::DecimalMark::comma : text::DecimalMark::point, hints_.dates};
  }
}

Layout Reader::read_start(const Wanted& wanted, const IsUnit& is_unit) {
  for (;;) {
    is_at_end_ = !source_.read(text_, std::max(piece, text_.size()));
    if (text_.starts_with("PK\3\4") ||
        text_.find('\0') < std::min(text_.find('\n'), text_.size())) {
      refuse("{}: this is not text; export it as CSV", source_.name());
    }
    const std::string_view lines(text_.data(), is_at_end_ ? text_.size() : text_.rfind('\n') + 1);
    if (Layout layout(source_.name(), lines, wanted, is_unit); is_at_end_ || layout.is_certain()) {
      return layout;
    }
    if (text_.size() > most_in_memory) {
      refuse("{}: no readings start within the limit of 16 MiB; check that it is a log",
             source_.name());
    }
  }
}

void Reader::select(std::vector<std::size_t> columns, bool wants_times) {
  columns_ = std::move(columns);
  is_selected_.resize(layout_.header().size());
  for (const std::size_t column : columns_) {
    is_selected_[column] = true;
  }
  const std::string_view rows = std::string_view(text_).substr(taken_);
  time_ = find_time_column(layout_, {rows, layout_.separator()}, is_selected_,
                           hints_.time ? std::optional(layout_.locate(*hints_.time)) : std::nullopt,
                           hints_.time_unit.value_or(""));
  wants_times_ = wants_times && time_.kind != TimeColumn::Kind::none;
  if (time_.kind == TimeColumn::Kind::elapsed) {
    is_selected_[time_.column] = wants_times_;
  }
  row_length_ = 1 + (rows.size() / (1 + static_cast<std::size_t>(std::ranges::count(rows, '\n'))));
}

bool Reader::doubts_dates() const {
  return wants_times_ && time_.kind == TimeColumn::Kind::date && notation_.orders().size() > 1;
}

void Reader::survey(std::string_view text) {
  const char separator = layout_.separator();
  // Without quotes, there is no comma in a cell of such a file.
  const bool may_tell =
      !notation_.knows_mark() && (separator != ',' || text.find('"') != std::string_view::npos);
  const bool dates = doubts_dates();
  RecordReader reader(text, separator);
  for (Record record; (may_tell || dates) && reader.next(record);) {
    for (std::size_t i = 0; may_tell && i < std::min(record.cells.size(), is_selected_.size());
         ++i) {
      notation_.see_number(record.cells[i], is_selected_[i], separator);
    }
    if (dates) {
      notation_.see_date(record.cell(time_.column));
    }
  }
}

/// A file is searched to its end. Of a pipe, as much is kept as memory allows.
void Reader::look_ahead() {
  const auto is_in_doubt = [&] { return notation_.doubts_mark() || doubts_dates(); };
  const auto survey_lines = [&](const std::string& text, std::size_t from, bool is_last) {
    const std::size_t end = is_last ? text.size() : std::max(from, text.rfind('\n') + 1);
    survey(std::string_view(text).substr(from, end - from));
    return end;
  };
  if (source_.size() > 0) {
    Source ahead = source_.look_ahead();
    std::string text = text_.substr(taken_);
    for (bool more = true; more && is_in_doubt() && text.size() < most_in_memory;) {
      more = ahead.read(text, largest_chunk);
      text.erase(0, survey_lines(text, 0, !more));
    }
  } else {
    std::size_t done = survey_lines(text_, taken_, is_at_end_);
    while (!is_at_end_ && is_in_doubt() && text_.size() < most_in_memory) {
      is_at_end_ = !source_.read(text_, piece);
      done = survey_lines(text_, done, is_at_end_);
    }
  }
  has_looked_ahead_ = true;
  if (notation_.doubts_mark()) {
    notation_.presume_point();
  }
}

bool Reader::next(Chunk& chunk, std::size_t rows) {
  std::size_t room = std::min(rows * row_length_, largest_chunk);
  std::string_view cut;
  while (cut.empty()) {
    const std::string_view rest = std::string_view(text_).substr(taken_);
    if (is_at_end_ && rest.size() <= room) {
      cut = without_blank_end(rest, layout_.separator());
      break;
    }
    cut = rest.substr(0, whole_records(rest.substr(0, room), layout_.separator()));
    if (cut.empty() && rest.size() >= room) {
      if (room == most_in_memory) {
        refuse("{}:{}: the line is beyond the limit of 16 MiB; check that this is a log",
               source_.name(), line_);
      }
      room = std::min(2 * room, most_in_memory);
    } else if (cut.empty()) {
      text_.erase(0, std::exchange(taken_, 0));
      is_at_end_ = !source_.read(text_, std::max(piece, room - text_.size()));
    }
  }
  chunk.text = cut;
  chunk.first_line = line_;
  taken_ += cut.size();
  line_ += static_cast<std::size_t>(std::count(cut.begin(), cut.end(), '\n'));
  survey(chunk.text);
  if (notation_.doubts_mark() || (doubts_dates() && !has_looked_ahead_)) {
    look_ahead();
  }
  chunk.notation = notation_;
  return !chunk.text.empty();
}

bool Reader::add_row(const Record& record, const Notation& notation, Rows& rows) const {
  const std::size_t row = rows.lines.size();
  const std::size_t faults = rows.faults.size();
  // An unquoted separator inside a cell, such as a decimal comma, shifts the cells after it.
  const std::size_t width = layout_.header().size();
  const bool is_long = record.cells.size() > width &&
                       std::ranges::any_of(std::span(record.cells).subspan(width), is_number);
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const std::string_view cell = record.cell(columns_[i]);
    double value = 0;
    const Notation::Verdict verdict = notation.read(cell, value);
    if (verdict == Notation::Verdict::unsettled) {
      refuse(
          "{}:{}: the file does not settle whether its marks, as in {}, are for decimals or "
          "thousands; give {} or {}",
          source_.name(), record.line, text::quote(text_of(cell)), spelt("decimal", "point"),
          spelt("decimal", "comma"));
    }
    const bool has_number = verdict == Notation::Verdict::number;
    if (const auto cause =
            is_long ? Cause::long_row : fault_of(record, columns_[i], has_number, value)) {
      rows.faults.push_back({*cause, row, i, cell});
      value = cause == Cause::overload ? std::numeric_limits<double>::infinity()
                                       : std::numeric_limits<double>::quiet_NaN();
    }
    rows.values[i].push_back(value);
  }
  const bool may_be_header = rows.faults.size() > faults || layout_.is_labview();
  if (may_be_header && layout_.is_repeated_header(record, columns_)) {
    rows.faults.resize(faults);
    for (std::vector<double>& column : rows.values) {
      column.pop_back();
    }
    return false;
  }
  return true;
}

void Reader::parse(const Chunk& chunk, Rows& rows) const {
  rows.lines.clear();
  rows.faults.clear();
  rows.time_cells.clear();
  rows.times.clear();
  rows.values.resize(columns_.size());
  for (std::vector<double>& column : rows.values) {
    column.clear();
  }
  RecordReader reader(chunk.text, layout_.separator(), chunk.first_line);
  for (Record record; reader.next(record);) {
    // With one column, an empty line is an empty cell.
    const bool is_spacing = record.is_blank() && layout_.header().size() > 1 &&
                            (record.cells.size() == 1 || layout_.is_labview());
    if (is_spacing || !add_row(record, chunk.notation, rows)) {
      continue;
    }
    rows.lines.push_back(record.line);
    if (time_.kind != TimeColumn::Kind::none) {
      rows.time_cells.emplace_back(record.cell(time_.column),
                                   time_.clock ? record.cell(*time_.clock) : "");
    }
    if (wants_times_) {
      rows.times.push_back(time_of_row(time_, record, chunk.notation));
    }
  }
}

std::string Reader::spelt(const char* hint, const char* value) const {
  return hints_.are_flags ? fmt::format("--{} {}", hint, value)
                          : fmt::format("{}=\"{}\"", hint, value);
}

std::string Reader::describe(const Fault& fault) const {
  const std::string name = text::quote(layout_.header()[columns_[fault.column]]);
  switch (fault.cause) {
    case Cause::no_number:
      return fmt::format("{} is {}, not a number", name, text::quote(text_of(fault.cell)));
    case Cause::overload:
      return name + " shows an overload";
    case Cause::short_row:
      return name + " lies beyond the end of a short row";
    case Cause::long_row:
      return name + " is in a row with more cells than the header has";
    default:
      return name + " has no reading";
  }
}

std::string Reader::explain_open_date(std::string_view cell) const {
  return fmt::format("the file does not settle the order of day and month in {}; give {}, {} or {}",
                     text::quote(text_of(cell)), spelt("dates", "dmy"), spelt("dates", "mdy"),
                     spelt("dates", "ymd"));
}

}  // namespace leafwise::logs
