#include "common/logs/layout.hpp"

#include <algorithm>
#include <ranges>

#include "common/logs/cells.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using Texts = std::vector<std::string>;

constexpr std::string_view labview_units = "Y_Unit_Label";
/// Of words, between a header and its units.
constexpr int most_rows_before_units = 3;

/// 1 is a unit too.
bool has_no_figures(const Texts& cells) {
  return std::ranges::none_of(cells,
                              [](const std::string& cell) { return cell != "1" && is_data(cell); });
}

bool could_be_unit(const std::string& cell) {
  return !is_absent(cell) && !is_overload(cell) && cell != "1";
}

/// In a header that is all capitals, MV may be mV. Both together are no unit, and get refused.
std::string doubted(const std::string& unit, const Texts& header) {
  if (unit.size() < 2 || !unit.starts_with('M')) {
    return unit;
  }
  const std::string all = text::join(header, " ");
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  const bool shouts =
      std::ranges::none_of(all + unit, [](char c) { return c >= 'a' && c <= 'z'; }) &&
      !std::ranges::search_n(all, 4, true, {}, is_capital).empty();
  return shouts ? unit + " or m" + unit.substr(1) : unit;
}

}  // namespace

Layout::Layout(std::string file, std::string_view start, const Wanted& wanted,
               const IsUnit& is_unit)
    : file_(std::move(file)),
      is_unit_(is_unit),
      is_labview_(start.starts_with("LabVIEW Measurement")),
      found_(find_header(start, wanted, is_unit)) {
  if (header_line() > 0) {
    RecordReader reader(start, separator());
    take_preamble(reader);
    take_rows_below(reader);
    offset_ = start.size() - reader.rest().size();
    first_line_ = reader.line();
    take_headings();
  }
}

Layout::Layout(std::string name, Texts header, IsUnit is_unit)
    : file_(std::move(name)), is_unit_(std::move(is_unit)), header_(std::move(header)) {
  take_headings();
}

void Layout::take_preamble(RecordReader& reader) {
  Record record;
  while (reader.next(record) && record.line < header_line()) {
    preamble_.push_back(as_header(record));
    const std::string key = text::lower(record.cell(0));
    if (record.cell(0) == labview_units || key == "unit" || key == "units" || key == "einheit") {
      units_ = record.texts();
      units_[0].clear();
    }
  }
  header_ = as_header(record);
  // A title such as "Unit,7" says nothing of the columns.
  if (!is_labview_ && (units_.size() != header_.size() || !has_no_figures(units_))) {
    units_.clear();
  }
}

bool Layout::is_units_row(const Texts& cells, const std::vector<std::size_t>& columns) const {
  const auto says_something = [&](std::size_t column) {
    return column < cells.size() && could_be_unit(cells[column]);
  };
  const auto names_unit = [&](const std::string& cell) {
    return could_be_unit(cell) && (is_unit_(cell) || !split_heading(cell, is_unit_).unit.empty());
  };
  const auto units = std::ranges::count_if(cells, names_unit) + std::ranges::count(cells, "-");
  const bool has_reading = std::ranges::any_of(
      columns, [&](std::size_t column) { return column < cells.size() && cells[column] == "1"; });
  return has_no_figures(cells) &&
         (std::ranges::any_of(columns, says_something) ? units > (has_reading ? 1 : 0)
                                                       : !has_reading && units > 1);
}

void Layout::take_rows_below(RecordReader& reader) {
  // TOA5 has a row of units and a row of processing ("Avg", "Smp"). Either may be all empty.
  const bool is_toa5 = preamble_.size() == 1 && !preamble_[0].empty() && preamble_[0][0] == "TOA5";
  std::vector<Texts> passed;
  bool has_units = is_labview_;
  Record record;
  for (RecordReader ahead = reader; ahead.next(record);) {
    const std::size_t below = record.line - header_line();
    passed.push_back(record.texts());
    const bool is_units =
        is_toa5 ? below == 1 : !has_units && is_units_row(passed.back(), found_.columns);
    if (is_units) {
      units_ = passed.back();
      has_units = true;
    }
    // Rows of words belong to the header only if its units follow them.
    if (is_units || (is_toa5 && below == 2) || (record.is_blank() && passed.size() == 1)) {
      preamble_.insert(preamble_.end(), passed.begin(), passed.end());
      passed.clear();
      reader = ahead;
    } else if (has_units || std::ssize(passed) > most_rows_before_units ||
               std::ranges::any_of(passed.back(), is_data)) {
      break;
    }
  }
}

void Layout::take_headings() {
  index_ = HeaderIndex(header_, is_unit_);
  for (std::size_t column = 0; column < header_.size(); ++column) {
    Heading heading = split_heading(header_[column], is_unit_);
    if (column < units_.size() && !units_[column].empty() && units_[column] != "-") {
      const Heading bracketed = split_heading(units_[column], is_unit_);
      heading.unit = bracketed.name.empty() ? bracketed.unit : units_[column];
    }
    headings_.push_back({heading.name, doubted(heading.unit, header_)});
  }
}

std::optional<std::size_t> Layout::find(std::string_view name) const {
  const auto found = index_.find(name);
  if (is_position(name) && std::ranges::any_of(header_, is_data)) {
    refuse("{}:{}: this is no header; put the columns' names in a row above the readings", file_,
           header_line());
  }

  if (found.size() > 1) {
    refuse("{0}:{1}: {2} could be column {3} or column {4}; write its whole name, or #{3} or #{4}",
           file_, header_line(), text::quote(name), found[0] + 1, found[1] + 1);
  }
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::size_t Layout::locate(std::string_view name) const {
  const auto found = find(name);
  if (!found) {
    const std::string near = text::nearest(name, header_);
    refuse("{}:{}: there is no column {}; {}the columns are {}", file_, header_line(),
           text::quote(name), near.empty() ? "" : fmt::format("try {}; ", text::quote(near)),
           list_columns());
  }
  return *found;
}

std::string Layout::list_columns() const {
  return text::list(transformed(header_, [](const std::string& name) {
    return name.empty() || name.find(',') != std::string::npos ? text::quote(name) : name;
  }));
}

std::string Layout::setting(std::string_view key) const {
  for (const Texts& row : std::views::reverse(preamble_)) {
    if (row.size() > 1 && row[0] == key) {
      return row[1];
    }
  }
  return "";
}

bool Layout::is_repeated_header(const Record& record,
                                const std::vector<std::size_t>& columns) const {
  if (record.is_blank() || is_data(record.cell(0))) {
    return false;
  }
  const Texts cells = as_header(record);
  if (cells == header_ || std::ranges::count(preamble_, cells) > 0) {
    return true;
  }
  const auto is_named = [&](std::size_t column) {
    const std::string& name = headings_[column].name;
    return std::ranges::any_of(cells, [&](const std::string& cell) {
      const std::string_view rest =
          std::string_view(cell).substr(std::min(name.size(), cell.size()));
      return text::equal_ignoring_case(cell.substr(0, name.size()), name) &&
             (rest.empty() || !text::is_letter(rest[0]));
    });
  };
  const bool has_only_words = std::ranges::all_of(columns, [&](std::size_t column) {
    const std::string_view cell = record.cell(column);
    return !is_absent(cell) && !is_overload(cell) && !is_data(cell);
  });
  const bool starts_alike = !cells.empty() && cells[0] == header_[0];
  const bool has_other_units = is_labview_
                                   ? record.cell(0) == labview_units
                                   : !units_.empty() && cells.size() == units_.size() &&
                                         cells[0] == units_[0] && is_units_row(cells, columns);
  if (has_other_units ||
      (has_only_words && (starts_alike || std::ranges::all_of(columns, is_named)))) {
    refuse("{}:{}: a second header differs from the first; split the file there", file_,
           record.line);
  }
  // LabVIEW's rows start with a number or with nothing.
  return is_labview_ ? !record.cell(0).empty() : record.cell(0) == "TOA5";
}

}  // namespace leafwise::logs
