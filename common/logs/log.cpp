#include "common/logs/log.hpp"

#include <algorithm>
#include <cmath>

#include "common/logs/records.hpp"
#include "common/text/file.hpp"
#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using text::DecimalMark;

// SCPI writes ±9.9E37 for an overload and 9.91E37 for "not a number".
constexpr double scpi_infinity = 9.9e37;
constexpr double scpi_not_a_number = 9.91e37;
constexpr int longest_preamble = 2000;

bool is_number(const std::string& cell) {
  return text::try_number(cell, DecimalMark::point) || text::try_number(cell, DecimalMark::comma);
}

bool is_absent(const std::string& cell) {
  const std::string word = text::lower(cell);
  return word.empty() || word == "nan" || word == "na" || word == "n/a" || word == "#n/a";
}

bool is_infinite(const std::string& cell) {
  const std::string word = text::lower(cell);
  return word == "inf" || word == "+inf" || word == "-inf";
}

bool is_data(const std::string& cell) {
  return is_number(cell) || is_infinite(cell) || text::try_time(cell);
}

std::string separators_to_try(std::string_view content) {
  const bool stated = text::lower(content.substr(0, 4)) == "sep=" && content.size() > 4;
  return stated ? std::string(1, content[4]) : "\t;,";
}

const std::string& cell_at(const Record& record, std::size_t column) {
  static const std::string nothing;
  return column < record.cells.size() ? record.cells[column] : nothing;
}

bool is_blank(const Record& record) {
  return std::ranges::all_of(record.cells, &std::string::empty);
}

/// A record that may be the header, and a reader of what lies below it.
struct Candidate {
  Record header;
  std::optional<RecordReader> below;
  /// How many of the wanted columns it names, and how many words it has.
  std::pair<std::size_t, std::size_t> score;
};

/// The header names all the columns, and has readings below it, whatever stands above. Failing that
/// it is the record that names most, or the first wide one, for the message that follows.
Candidate find_header(RecordReader reader, const std::vector<std::string>& names,
                      const IsUnit& is_unit) {
  Candidate best;
  std::optional<std::size_t> first_column;
  for (Record record; reader.next(record) && record.line <= longest_preamble;) {
    if (first_column && is_data(cell_at(record, *first_column))) {
      break;
    }
    std::vector<std::size_t> columns;
    for (const std::string& name : names) {
      const auto found = find_columns(record.cells, name, is_unit);
      columns.insert(columns.end(), found.begin(), found.begin() + (found.empty() ? 0 : 1));
    }
    const auto words = std::ranges::count_if(
        record.cells, [](const std::string& cell) { return !cell.empty() && !is_data(cell); });
    const Candidate candidate{record, reader, {columns.size(), words}};
    const bool is_whole = columns.size() == names.size();
    // The units row under a header may hold a "V" too.
    const bool is_units = best.header.line + 1 == record.line &&
                          std::ranges::count_if(record.cells, is_unit) * 2 > words;
    if (first_column ? is_whole && !is_units : candidate.score > best.score) {
      best = candidate;
      first_column = is_whole && !names.empty() ? std::optional(columns.front()) : std::nullopt;
    }
  }
  return best;
}

/// A log cut at its header.
struct Sheet {
  Record header;
  std::vector<Record> rows;
};

Sheet find_sheet(std::string_view content, const std::vector<std::string>& names,
                 const IsUnit& is_unit) {
  Candidate best;
  for (const char separator : separators_to_try(content)) {
    Candidate candidate = find_header(RecordReader(content, separator), names, is_unit);
    if (candidate.score > best.score) {
      best = std::move(candidate);
    }
  }
  Sheet sheet{best.header};
  // With one column, a blank line between readings is an empty cell.
  const bool keeps_blanks = sheet.header.cells.size() == 1;
  for (Record record; best.below && best.below->next(record);) {
    if (!is_blank(record) || (keeps_blanks && !sheet.rows.empty())) {
      sheet.rows.push_back(record);
    }
  }
  while (!sheet.rows.empty() && is_blank(sheet.rows.back())) {
    sheet.rows.pop_back();
  }
  return sheet;
}

class Reader {
 public:
  Reader(std::string file, std::string_view content, const std::vector<std::string>& names,
         const IsUnit& is_unit)
      : file_(std::move(file)), is_unit_(is_unit), sheet_(find_sheet(content, names, is_unit)) {
    if (sheet_.header.cells.empty()) {
      refuse("{}: there is no header; put the columns' names in a row above the readings", file_);
    }
    for (const std::string& name : names) {
      columns_.push_back(locate(name));
    }
    take_units_row(content.starts_with("\"TOA5\"") || content.starts_with("TOA5"));
    drop_repeated_headers(names);
    find_decimal_marks();
  }

  [[nodiscard]] Log log() const {
    Log log;
    for (const std::size_t index : columns_) {
      Heading heading = split_heading(sheet_.header.cells[index], is_unit_);
      Column column{heading.name, doubted(unit_below(index).value_or(heading.unit)), {}};
      for (const Record& row : sheet_.rows) {
        column.cells.push_back(cell(row, index));
      }
      log.columns.push_back(std::move(column));
    }
    for (const Record& row : sheet_.rows) {
      log.lines.push_back(row.line);
      const auto time = std::ranges::find_if(
          row.cells, [](const std::string& cell) { return text::try_time(cell).has_value(); });
      log.times.push_back(time == row.cells.end() ? std::nullopt : text::try_time(*time));
    }
    return log;
  }

 private:
  [[nodiscard]] std::size_t locate(const std::string& name) const {
    const Record& header = sheet_.header;
    const auto found = find_columns(header.cells, name, is_unit_);
    if (found.size() > 1) {
      refuse("{}:{}: {} could be column {} or column {}; give the columns different names", file_,
             header.line, text::quote(name), found[0] + 1, found[1] + 1);
    }
    if (found.empty()) {
      const std::string near = text::nearest(name, header.cells);
      refuse("{}:{}: there is no column {}; {}the columns are {}", file_, header.line,
             text::quote(name), near.empty() ? "" : fmt::format("try {}; ", text::quote(near)),
             text::list(header.cells));
    }
    return found.front();
  }

  [[nodiscard]] bool is_units_row(const Record& row) const {
    const auto names_unit = [&](const std::string& cell) {
      return !is_absent(cell) &&
             (cell == "-" || is_unit_(cell) || !split_heading(cell, is_unit_).unit.empty());
    };
    return std::ranges::none_of(row.cells, is_data) && std::ranges::any_of(row.cells, names_unit);
  }

  void take_units_row(bool is_toa5) {
    auto& rows = sheet_.rows;
    if (rows.empty() || !(is_toa5 || is_units_row(rows.front()))) {
      return;
    }
    // TOA5 has a row of units and a row of processing ("Avg", "Smp"). Either may be all empty.
    const int last_line = is_toa5 ? sheet_.header.line + 2 : rows.front().line;
    if (!is_toa5 || rows.front().line == sheet_.header.line + 1) {
      units_ = rows.front();
    }
    std::erase_if(rows, [&](const Record& row) { return row.line <= last_line; });
  }

  [[nodiscard]] std::optional<std::string> unit_below(std::size_t column) const {
    const std::string& cell = cell_at(units_, column);
    if (cell.empty() || cell == "-") {
      return std::nullopt;
    }
    const Heading bracketed = split_heading(cell, is_unit_);
    return bracketed.name.empty() ? bracketed.unit : cell;
  }

  /// In a header that is all capitals, MV may be mV. Both together are no unit, and get refused.
  [[nodiscard]] std::string doubted(const std::string& unit) const {
    const std::string header = text::join(sheet_.header.cells, " ");
    const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
    const bool shouts =
        std::ranges::none_of(header + unit, [](char c) { return c >= 'a' && c <= 'z'; }) &&
        !std::ranges::search_n(header, 4, true, {}, is_capital).empty();
    return shouts && unit.size() > 1 && unit.starts_with('M') ? unit + " or m" + unit.substr(1)
                                                              : unit;
  }

  /// Logs that were joined have their header again.
  void drop_repeated_headers(const std::vector<std::string>& names) {
    std::erase_if(sheet_.rows, [&](const Record& row) {
      const bool is_header = std::ranges::none_of(row.cells, is_data) &&
                             std::ranges::none_of(names, [&](const std::string& name) {
                               return find_columns(row.cells, name, is_unit_).empty();
                             });
      if (is_header && row.cells != sheet_.header.cells) {
        refuse("{}:{}: a second header differs from the first; split the file there", file_,
               row.line);
      }
      return is_header;
    });
  }

  void find_decimal_marks() {
    for (const Record& row : sheet_.rows) {
      for (const std::string& cell : row.cells) {
        if (is_number(cell) && !text::could_be_grouped(cell)) {
          uses_point_ = uses_point_ || cell.find('.') != std::string::npos;
          uses_comma_ = uses_comma_ || cell.find(',') != std::string::npos;
        }
      }
    }
  }

  [[nodiscard]] std::optional<double> number(const Record& row, const std::string& cell) const {
    const bool has_comma = cell.find(',') != std::string::npos;
    const bool settled = has_comma ? uses_comma_ && !uses_point_ : !uses_comma_;
    if (!settled && text::could_be_grouped(cell)) {
      refuse(
          "{}:{}: the file does not settle whether the mark in {} is for decimals or thousands; "
          "save it with decimal points and without thousands separators",
          file_, row.line, text::quote(cell));
    }
    return text::try_number(cell, has_comma ? DecimalMark::comma : DecimalMark::point);
  }

  [[nodiscard]] Cell cell(const Record& row, std::size_t column) const {
    const std::string& written = cell_at(row, column);
    const auto bad = [&](Cell::Kind kind, const std::string& cause) {
      return Cell{kind, 0,
                  fmt::format("{}:{}: {} {}", file_, row.line,
                              text::quote(sheet_.header.cells[column]), cause)};
    };
    // An unquoted separator inside a cell, such as a decimal comma, shifts the cells after it.
    const auto beyond = static_cast<std::ptrdiff_t>(sheet_.header.cells.size());
    if (std::ssize(row.cells) > beyond &&
        std::any_of(row.cells.begin() + beyond, row.cells.end(), is_number)) {
      return bad(Cell::Kind::missing, "is in a row with more cells than the header has");
    }
    const auto value = number(row, written);
    if (is_absent(written) || value == scpi_not_a_number) {
      return bad(Cell::Kind::missing, "has no reading");
    }
    if (is_infinite(written) || (value && std::abs(*value) >= scpi_infinity)) {
      return bad(Cell::Kind::overload, "shows an overload");
    }
    if (!value) {
      return bad(Cell::Kind::missing, fmt::format("is {}, not a number", text::quote(written)));
    }
    return {Cell::Kind::number, *value, ""};
  }

  std::string file_;
  const IsUnit& is_unit_;
  Sheet sheet_;
  Record units_;
  std::vector<std::size_t> columns_;
  bool uses_point_ = false;
  bool uses_comma_ = false;
};

}  // namespace

Log read_log(const std::filesystem::path& path, const std::vector<std::string>& names,
             const IsUnit& is_unit) {
  std::string content;
  try {
    content = text::read_file(path);
  } catch (const Refusal& refusal) {
    refuse("{}: {}", path.string(), refusal.what());
  }
  return Reader(path.string(), content, names, is_unit).log();
}

}  // namespace leafwise::logs
