#include "common/logs/layout.hpp"

#include <algorithm>
#include <array>
#include <ranges>

#include "common/logs/cells.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using Texts = std::vector<std::string>;

constexpr std::size_t longest_preamble = 2000;
/// So many rows of readings under a header that lacks a column show that no better one will come.
constexpr std::size_t convincing_rows = 200;
constexpr std::string_view labview_units = "Y_Unit_Label";

std::string separators_to_try(std::string_view start) {
  const std::size_t at = start.starts_with('"') ? 1 : 0;
  const bool is_stated = text::lower(start.substr(at, 4)) == "sep=" && start.size() > at + 4;
  return is_stated ? std::string(1, start[at + 4]) : "\t;,";
}

/// Of LabVIEW, BenchLink and BenchVue, whose preambles list the channels too.
bool is_known_header(const Texts& cells) {
  return cells.size() > 1 && (cells[0] == "X_Value" || cells[0].starts_with("Scan Sweep Time") ||
                              (cells[0] == "Scan" && cells[1].starts_with("Time")));
}

Texts as_header(const Record& record) {
  Texts cells = record.texts();
  // As NumPy writes it.
  if (!cells.empty() && cells[0].starts_with("# ")) {
    cells[0].erase(0, 2);
  }
  return cells;
}

struct Candidate {
  std::size_t line = 0;
  /// Whether it is a known header, how many wanted columns it names, and how many words it has.
  std::array<std::size_t, 3> score{};
  std::size_t rows_below = 0;
};

Candidate assess(const Record& record, const Wanted& wanted, const IsUnit& is_unit) {
  const Texts cells = as_header(record);
  const auto words = static_cast<std::size_t>(std::ranges::count_if(
      cells, [](const std::string& cell) { return !cell.empty() && !is_data(cell); }));
  const HeaderIndex index(cells, is_unit);
  const auto named = std::ranges::count_if(wanted, [&](const Texts& names) {
    return std::ranges::any_of(names, [&](const std::string& name) {
      return name.starts_with('#') ? words > 1 : !index.find(name).empty();
    });
  });
  return {record.line, {is_known_header(cells) ? 1U : 0U, static_cast<std::size_t>(named), words}};
}

bool is_convincing(const Candidate& candidate, const Wanted& wanted) {
  const bool is_whole = candidate.score[0] > 0 || candidate.score[1] == wanted.size();
  return candidate.rows_below >= (is_whole ? 1 : convincing_rows);
}

/// A title has a word before its figures, and a row of readings none or only a few.
bool has_readings(const Record& record) {
  const auto first = std::ranges::find_if_not(record.cells, &std::string_view::empty);
  return first != record.cells.end() &&
         (is_data(*first) ||
          (record.cells.size() > 2 &&
           2 * std::ranges::count_if(record.cells, is_data) > std::ssize(record.cells)));
}

Candidate find_header(RecordReader reader, const Wanted& wanted, const IsUnit& is_unit) {
  const bool lists_channels = reader.rest().find("Total Channels:") != std::string_view::npos;
  Candidate best;
  for (Record record;
       !is_convincing(best, wanted) && reader.next(record) && record.line <= longest_preamble;) {
    if (best.line > 0 && has_readings(record)) {
      best.rows_below += lists_channels && best.score[0] == 0 ? 0 : 1;
      continue;
    }
    const Candidate next = assess(record, wanted, is_unit);
    // The units row under a header may hold a "V" too.
    const bool is_units = best.line > 0 && best.line + 1 == next.line && next.score[0] == 0 &&
                          best.score[1] >= next.score[1] && best.score[1] > 0 &&
                          2 * std::ranges::count_if(record.texts(), is_unit) >
                              static_cast<std::ptrdiff_t>(next.score[2]);
    const bool names_as_many = next.score[1] > 0 && next.score[1] == best.score[1] &&
                               next.score[0] == best.score[0] && best.rows_below == 0;
    if (!is_units && (next.score > best.score || names_as_many)) {
      best = next;
    }
  }
  return best;
}

bool is_units_row(const Texts& cells, const IsUnit& is_unit) {
  const auto names_unit = [&](const std::string& cell) {
    return !is_absent(cell) &&
           (cell == "-" || is_unit(cell) || !split_heading(cell, is_unit).unit.empty());
  };
  return std::ranges::none_of(cells, is_data) && std::ranges::any_of(cells, names_unit);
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
      is_labview_(start.starts_with("LabVIEW Measurement")) {
  Candidate best;
  for (const char separator : separators_to_try(start)) {
    const Candidate candidate = find_header(RecordReader(start, separator), wanted, is_unit);
    if (candidate.score > best.score) {
      best = candidate;
      separator_ = separator;
    }
  }
  is_certain_ = is_convincing(best, wanted) ||
                static_cast<std::size_t>(std::ranges::count(start, '\n')) > longest_preamble;
  header_line_ = best.line;
  if (header_line_ > 0) {
    RecordReader reader(start, separator_);
    take_start(reader, is_unit);
    offset_ = start.size() - reader.rest().size();
    first_line_ = reader.line();
    take_headings(is_unit);
  }
}

void Layout::take_start(RecordReader& reader, const IsUnit& is_unit) {
  Record record;
  while (reader.next(record) && record.line < header_line_) {
    preamble_.push_back(record.texts());
    if (is_labview_ && record.cell(0) == labview_units) {
      units_ = record.texts();
      units_[0].clear();
    }
  }
  header_ = as_header(record);
  // TOA5 has a row of units and a row of processing ("Avg", "Smp"). Either may be all empty.
  const bool is_toa5 = preamble_.size() == 1 && !preamble_[0].empty() && preamble_[0][0] == "TOA5";
  for (RecordReader ahead = reader; ahead.next(record); reader = ahead) {
    const std::size_t below = record.line - header_line_;
    if (is_toa5 ? below == 1 : units_.empty() && is_units_row(record.texts(), is_unit)) {
      units_ = record.texts();
    } else if (!record.is_blank() && !(is_toa5 && below == 2)) {
      break;
    }
    preamble_.push_back(record.texts());
  }
}

void Layout::take_headings(const IsUnit& is_unit) {
  index_ = HeaderIndex(header_, is_unit);
  for (std::size_t column = 0; column < header_.size(); ++column) {
    Heading heading = split_heading(header_[column], is_unit);
    if (column < units_.size() && !units_[column].empty() && units_[column] != "-") {
      const Heading bracketed = split_heading(units_[column], is_unit);
      heading.unit = bracketed.name.empty() ? bracketed.unit : units_[column];
    }
    headings_.push_back({heading.name, doubted(heading.unit, header_)});
  }
}

std::optional<std::size_t> Layout::find(std::string_view name) const {
  const auto found = index_.find(name);
  if (found.size() > 1) {
    refuse("{0}:{1}: {2} could be column {3} or column {4}; write its whole name, or #{3} or #{4}",
           file_, header_line_, text::quote(name), found[0] + 1, found[1] + 1);
  }
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::size_t Layout::locate(std::string_view name) const {
  const auto found = find(name);
  if (!found) {
    const std::string near = text::nearest(name, header_);
    refuse("{}:{}: there is no column {}; {}the columns are {}", file_, header_line_,
           text::quote(name), near.empty() ? "" : fmt::format("try {}; ", text::quote(near)),
           text::list(header_));
  }
  return *found;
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
  // Other units under a header that is the same.
  const auto is_like_units = [&](const Texts& row) {
    return !units_.empty() && row.size() == units_.size() && std::ranges::none_of(row, is_data) &&
           std::ranges::any_of(columns, [&](std::size_t column) {
             return column < row.size() && !is_absent(row[column]) && is_unit_(row[column]);
           });
  };
  const bool has_other_units = is_labview_ ? record.cell(0) == labview_units : is_like_units(cells);
  if (has_other_units ||
      (std::ranges::none_of(cells, is_data) && std::ranges::any_of(columns, is_named))) {
    refuse("{}:{}: a second header differs from the first; split the file there", file_,
           record.line);
  }
  // LabVIEW's rows start with a number or with nothing.
  return is_labview_ ? !record.cell(0).empty() : record.cell(0) == "TOA5";
}

}  // namespace leafwise::logs
