#include "common/logs/reader.hpp"

#include <algorithm>
#include <limits>
#include <ranges>
#include <span>

#include "common/logs/cells.hpp"
#include "common/logs/history_export.hpp"
#include "common/logs/workbook.hpp"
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

/// The last takes all beyond it, as a comment may have separators in it.
void add_cells(const Record& record, std::size_t width, std::vector<std::string_view>& cells) {
  for (std::size_t i = 0; i < std::max(width, record.cells.size()); ++i) {
    const std::string_view cell = record.cell(i);
    if (i < width) {
      cells.push_back(cell);
    } else if (!cell.empty()) {
      cells.back() = {cells.back().empty() ? cell.begin() : cells.back().begin(), cell.end()};
    }
  }
}

/// A search asks again and again, and a refusal is slow.
IsUnit remembering(IsUnit is_unit) {
  return [is_unit = std::move(is_unit),
          known = std::map<std::string, bool>()](const std::string& text) mutable {
    if (constexpr std::size_t most = 100'000; known.size() > most) {
      known.clear();
    }
    const auto [entry, is_new] = known.try_emplace(text);
    entry->second = is_new ? is_unit(text) : entry->second;
    return entry->second;
  };
}

std::string remark_on(const PassedOver& passed, const Hints& hints) {
  const auto lines = transformed(passed.lines, [](std::size_t n) { return std::to_string(n); });
  const std::string count =
      passed.count == 1
          ? ""
          : fmt::format(" ({}: {}{})", text::count(passed.count, "line"),
                        passed.count > lines.size() ? "first " : "", text::list(lines));
  switch (passed.kind) {
    case PassedOver::Kind::header:
      return "the header comes again, but the time is counted on as if nothing came between" +
             count;
    case PassedOver::Kind::table:
      return fmt::format("another table is passed over{}; to read it, give {}", count,
                         hints.spelt("headerLine", lines.front()));
    default:
      return fmt::format("{} starts {}, which is passed over{}", text::quote(passed.text),
                         passed.kind == PassedOver::Kind::note ? "a note" : "a summary", count);
  }
}

}  // namespace

Reader::Reader(const std::filesystem::path& path, const Wanted& wanted, Units units, Hints hints)
    : source_(path),
      units_(std::move(units)),
      hints_(std::move(hints)),
      layout_(read_start(wanted)),
      notation_(hints_.decimal, hints_.dates),
      line_(layout_.first_line()) {
  if (layout_.header().empty()) {
    if (const std::size_t line = hints_.header_line.value_or(0); line > 0) {
      refuse("{}:{}: there is no header in this line; give the line with the columns' names",
             source_.name(), line);
    }
    refuse("{}: there is no header, and no row of numbers; check that it is a log", source_.name());
  }
  taken_ = layout_.offset();
  if (const std::string mark = layout_.setting("Decimal_Separator");
      layout_.is_labview() && !mark.empty() && !hints_.decimal) {
    notation_ = {mark == "," ? text::DecimalMark::comma : text::DecimalMark::point, hints_.dates};
  }
}

/// Turns what is no table of text into one, and reads its start.
void Reader::unpack() {
  constexpr std::string_view archive = "PK\3\4";
  if (source_.starts_with(archive)) {
    source_ = read_sheet(source_, hints_, remarks_);
  } else if (source_.starts_with("\xD0\xCF\x11\xE0")) {
    refuse("{}: this is an .xls workbook, or one with a password; save it as a plain .xlsx",
           source_.name());
  } else if (hints_.sheet) {
    refuse("{}: this is no .xlsx file, so it has no sheets; leave out {}", source_.name(),
           hints_.spelt("sheet", *hints_.sheet));
  }
  is_at_end_ = !source_.read(text_, piece);
  if (text_.starts_with(archive)) {
    refuse("{}: a workbook cannot come through a pipe; give the name of its file", source_.name());
  }
  if (text_.starts_with(text::trim(history_header))) {
    gather_samples(source_, text_, remarks_);
    is_at_end_ = !source_.read(text_, piece);
  }
}

Layout Reader::read_start(const Wanted& wanted) {
  const IsUnit is_unit = remembering(units_.is_unit);
  for (unpack();; is_at_end_ = !source_.read(text_, std::max(piece, text_.size()))) {
    if (text_.find('\0') < std::min(text_.find('\n'), text_.size())) {
      refuse("{}: this is not text; export it as CSV", source_.name());
    }
    const std::string_view lines(text_.data(), is_at_end_ ? text_.size() : text_.rfind('\n') + 1);
    const FoundTable table = find_table(lines, wanted, std::ref(is_unit), hints_);
    // A pipe may bring a row at a time.
    const bool is_enough = source_.size() == 0 && !wanted.empty() && table.shape.rows() > 0 &&
                           table.header && table.header->named == wanted.size();
    const bool is_full = text_.size() > most_in_memory;
    if (is_at_end_ || table.is_certain || is_enough || (is_full && table.shape.rows() > 0)) {
      if (!table.doubt.empty()) {
        refuse("{}:{}", source_.name(), table.doubt);
      }
      return {source_.name(), table, is_unit};
    }
    if (is_full) {
      refuse("{}: no readings start within the limit of 16 MiB; check that it is a log",
             source_.name());
    }
  }
}

TimeColumn Reader::find_time(const std::vector<std::size_t>& columns) const {
  std::vector<bool> is_reading(layout_.header().size());
  for (const std::size_t column : columns) {
    is_reading[column] = true;
  }
  return find_time_column(layout_, is_reading,
                          hints_.time ? std::optional(layout_.locate(*hints_.time)) : std::nullopt,
                          hints_.time_unit.value_or(""));
}

void Reader::select(std::vector<std::size_t> columns, bool wants_times, bool wants_cells) {
  columns_ = std::move(columns);
  time_ = find_time(columns_);
  wants_times_ = wants_times && time_.kind != TimeColumn::Kind::none;
  wants_cells_ = wants_cells;
  is_selected_.resize(layout_.header().size());
  for (const std::size_t column : columns_) {
    is_selected_[column] = true;
  }
  if (time_.kind == TimeColumn::Kind::elapsed && time_.uses(time_.column)) {
    is_selected_[time_.column] = wants_times_;
  }
  filter_ = std::make_unique<RowFilter>(layout_, columns_, hints_);
  const std::string_view rows = std::string_view(text_).substr(taken_);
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
      notation_.see_number(split_quantity(record.cells[i]).number, is_selected_[i], separator);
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
    if (layout_.separator() == ';') {
      remarks_.push_back(
          {layout_.line(),
           fmt::format(
               "a number such as 1.234 is taken to have a decimal point, though it could be a "
               "thousand; give {} or {} to settle that",
               hints_.spelt("decimal", "point"), hints_.spelt("decimal", "comma"))});
    }
  }
}

void Reader::read_more(std::size_t room) {
  text_.erase(0, std::exchange(taken_, 0));
  is_at_end_ = !source_.read(text_, std::max(piece, room - std::min(room, text_.size())));
}

bool Reader::next(Chunk& chunk, std::size_t rows) {
  std::size_t room = std::min(rows * row_length_, largest_chunk);
  // The filter looks beyond the chunk, to tell a footer.
  while (source_.size() > 0 && !is_at_end_ && text_.size() - taken_ < room + (piece / 4)) {
    read_more(room + piece);
  }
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
      read_more(room);
    }
  }
  chunk.text = cut;
  chunk.first_line = line_;
  RowFilter& filter = *filter_;
  chunk.first_row = filter.rows();
  chunk.passed_over = filter.sift(std::string_view(text_).substr(taken_), cut.size(), line_);
  taken_ += cut.size();
  line_ += static_cast<std::size_t>(std::count(cut.begin(), cut.end(), '\n'));
  survey(chunk.text);
  if (notation_.doubts_mark() || (doubts_dates() && !has_looked_ahead_)) {
    look_ahead();
  }
  chunk.notation = notation_;
  return !chunk.text.empty();
}

/// Where its cells may have shifted.
std::optional<Cause> Reader::fault_of_row(const Record& record) const {
  // An unquoted separator inside a cell, such as a decimal comma, shifts the cells after it.
  const std::size_t width = layout_.header().size();
  if (record.cells.size() > width &&
      std::ranges::any_of(std::span(record.cells).subspan(width), is_number)) {
    return Cause::long_row;
  }
  // Between blanks, an empty cell leaves no trace.
  const bool lacks_cell =
      layout_.separator() == blanks && record.cells.size() < width &&
      std::ranges::any_of(layout_.shape().figure_columns(),
                          [&](std::size_t column) { return column >= record.cells.size(); });
  return lacks_cell ? std::optional(Cause::short_row) : std::nullopt;
}

/// `cell` becomes what a message should show.
std::optional<Cause> Reader::read_cell(const Record& record, std::size_t column,
                                       const Notation& notation, Conversions& conversions,
                                       double& value, std::string_view& cell) const {
  const Heading& heading = layout_.heading(column);
  std::string_view unit;
  Notation::Verdict verdict = notation.read(cell, value);
  if (verdict == Notation::Verdict::no_number && !heading.unit.empty()) {
    const Quantity quantity = split_quantity(cell);
    unit = quantity.unit;
    verdict = unit.empty() ? verdict : notation.read(quantity.number, value);
  }
  if (verdict == Notation::Verdict::unsettled) {
    refuse(
        "{}:{}: the file does not settle whether its marks, as in {}, are for decimals or "
        "thousands; give {} or {}",
        source_.name(), record.line, text::quote(text_of(cell)), hints_.spelt("decimal", "point"),
        hints_.spelt("decimal", "comma"));
  }
  const auto other = layout_.unit_column(column);
  if (const auto cause = fault_of(record, column, verdict == Notation::Verdict::number, value);
      cause || (unit.empty() && !other)) {
    return cause;
  }
  unit = unit.empty() ? record.cell(*other) : unit;
  const auto [entry, is_new] = conversions.try_emplace({column, unit}, std::pair(1.0, 0.0));
  if (const std::string own = is_new ? respelt(text_of(unit)) : ""; is_new && own != heading.unit) {
    entry->second =
        units_.convert && !own.empty()
            ? units_.convert(settled_unit(heading, own), settled_unit(heading, heading.unit))
            : std::nullopt;
  }
  const auto& conversion = entry->second;
  if (!conversion) {
    cell = other ? unit : cell;
    return other ? Cause::other_unit : Cause::no_number;
  }
  value = (conversion->first * value) + conversion->second;
  return std::nullopt;
}

void Reader::add_time(const Record& record, const Chunk& chunk, Rows& rows) const {
  const std::size_t number = chunk.first_row + rows.time_cells.size();
  auto& [cell, clock] = rows.time_cells.emplace_back(record.cell(time_.column),
                                                     time_.clock ? record.cell(*time_.clock) : "");
  if (time_.steps || time_.fraction || time_.half_of_day) {
    (time_.clock ? clock : cell) =
        rows.made.emplace_back(made_time(time_, record, number, chunk.notation));
  }
  if (wants_times_) {
    rows.times.push_back(time_of_row(time_, record, number, chunk.notation));
  }
}

void Reader::parse(const Chunk& chunk, Rows& rows) const {
  rows.lines.clear();
  rows.faults.clear();
  rows.time_cells.clear();
  rows.times.clear();
  rows.cells.clear();
  rows.made.clear();
  rows.values.resize(columns_.size());
  for (std::vector<double>& column : rows.values) {
    column.clear();
  }
  Conversions conversions;
  RecordReader reader(chunk.text, layout_.separator(), chunk.first_line);
  for (Record record; reader.next(record);) {
    if (std::ranges::binary_search(chunk.passed_over, record.line)) {
      continue;
    }
    const auto of_row = fault_of_row(record);
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      std::string_view cell = record.cell(columns_[i]);
      double value = 0;
      const auto of_cell = read_cell(record, columns_[i], chunk.notation, conversions, value, cell);
      if (const auto cause = of_row ? of_row : of_cell) {
        rows.faults.push_back({*cause, rows.lines.size(), i, cell});
        value = cause == Cause::overload ? std::numeric_limits<double>::infinity()
                                         : std::numeric_limits<double>::quiet_NaN();
      }
      rows.values[i].push_back(value);
    }
    rows.lines.push_back(record.line);
    if (time_.kind != TimeColumn::Kind::none) {
      add_time(record, chunk, rows);
    }
    if (wants_cells_) {
      add_cells(record, layout_.header().size(), rows.cells);
    }
  }
}

std::vector<PassedOver> Reader::passed_over() const {
  return filter_ ? transformed(std::views::values(filter_->passed_over()))
                 : std::vector<PassedOver>();
}

std::vector<Remark> Reader::remarks() const {
  std::vector<Remark> all = remarks_;
  std::ranges::copy(layout_.remarks(), std::back_inserter(all));
  for (const PassedOver& passed : passed_over()) {
    if (passed.kind != PassedOver::Kind::header || time_.steps) {
      all.push_back({passed.lines.front(), remark_on(passed, hints_)});
    }
  }
  return all;
}

std::string Reader::describe(const Fault& fault) const {
  const std::string name = text::quote(layout_.name_of(columns_[fault.column]));
  switch (fault.cause) {
    case Cause::no_number:
      return fmt::format("{} is {}, not a number", name, text::quote(text_of(fault.cell)));
    case Cause::overload:
      return name + " shows an overload";
    case Cause::short_row:
      return name + " lies beyond the end of a short row";
    case Cause::long_row:
      return name + " is in a row with more cells than the header has";
    case Cause::other_unit:
      return fmt::format("{} has the unit {}, which does not fit its {}", name,
                         text::quote(text_of(fault.cell)),
                         text::quote(layout_.heading(columns_[fault.column]).unit));
    default:
      return name + " has no reading";
  }
}

std::string Reader::explain_open_date(std::string_view cell) const {
  return fmt::format("the file does not settle the order of day and month in {}; give {}, {} or {}",
                     text::quote(text_of(cell)), hints_.spelt("dates", "dmy"),
                     hints_.spelt("dates", "mdy"), hints_.spelt("dates", "ymd"));
}

}  // namespace leafwise::logs
