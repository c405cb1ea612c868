#include "common/logs/header_search.hpp"

#include <algorithm>
#include <tuple>

#include "common/logs/cells.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

constexpr std::size_t longest_preamble = 2000;
/// So many rows of readings under a header that lacks a name show that no better one will come.
constexpr std::size_t convincing_rows = 200;
/// Titles have fewer figures in a row than this.
constexpr std::size_t fewest_rows = 3;

std::string separators_to_try(std::string_view start) {
  const std::size_t at = start.starts_with('"') ? 1 : 0;
  const bool is_stated = text::lower(start.substr(at, 4)) == "sep=" && start.size() > at + 4;
  return is_stated ? std::string(1, start[at + 4]) : "\t;,";
}

/// Of LabVIEW, BenchLink and BenchVue, whose preambles list the channels too.
bool is_known_header(const std::vector<std::string>& cells) {
  return cells.size() > 1 && (cells[0] == "X_Value" || cells[0].starts_with("Scan Sweep Time") ||
                              (cells[0] == "Scan" && cells[1].starts_with("Time")));
}

struct Candidate {
  std::size_t line = 0;
  bool is_known = false;
  /// Of the wanted columns, those that it has by name, and all that it has.
  std::size_t named = 0;
  std::vector<std::size_t> columns;
  std::size_t words = 0;
  std::size_t rows_below = 0;

  [[nodiscard]] auto rank() const { return std::tuple(is_known, named, columns.size()); }
};

class Search {
 public:
  Search(std::string_view start, const Wanted& wanted, const IsUnit& is_unit)
      : start_(start),
        wanted_(wanted),
        is_unit_(is_unit),
        is_known_(start.starts_with("LabVIEW Measurement") ||
                  start.find("Total Channels:") != std::string_view::npos) {}

  [[nodiscard]] Candidate run(char separator) const {
    RecordReader reader(start_, separator);
    Candidate best;
    for (Record row; !is_convincing(best) && reader.next(row) && row.line <= longest_preamble;) {
      if (has_readings(row, best)) {
        ++best.rows_below;
      } else if (Candidate next = assess(row); replaces(next, row, best)) {
        best = std::move(next);
      }
    }
    return best;
  }

  [[nodiscard]] bool is_convincing(const Candidate& candidate) const {
    const bool is_whole = candidate.is_known || candidate.named == wanted_.size();
    return candidate.rows_below >= (is_whole ? 1 : convincing_rows);
  }

 private:
  [[nodiscard]] Candidate assess(const Record& row) const {
    const std::vector<std::string> cells = as_header(row);
    const auto figures = std::ranges::count_if(cells, is_data);
    const auto blanks = std::ranges::count(cells, "");
    Candidate candidate{.line = row.line,
                        .is_known = is_known_header(cells),
                        .words = cells.size() - static_cast<std::size_t>(figures + blanks)};
    const HeaderIndex index(cells, is_unit_);
    for (const std::vector<std::string>& names : wanted_) {
      for (const std::string& name : names) {
        // Any row has a third cell, so only one of words counts as having "#3".
        const auto found = index.find(name);
        if (!found.empty() && (!is_position(name) || figures == 0)) {
          candidate.columns.push_back(found.front());
          candidate.named += is_position(name) ? 0 : 1;
          break;
        }
      }
    }
    return candidate;
  }

  [[nodiscard]] bool has_readings(const Record& row, const Candidate& above) const {
    if (above.line == 0 || (is_known_ && !above.is_known)) {
      return false;
    }
    if (!above.columns.empty()) {
      return std::ranges::any_of(above.columns,
                                 [&](std::size_t i) { return is_data(row.cell(i)); });
    }
    // A title has a word before its figures.
    const auto first = std::ranges::find_if_not(row.cells, &std::string_view::empty);
    return first != row.cells.end() && is_data(*first);
  }

  [[nodiscard]] bool replaces(const Candidate& next, const Record& row,
                              const Candidate& best) const {
    if (next.rank() != best.rank()) {
      return next.rank() > best.rank();
    }
    if (best.rows_below >= (best.named > 0 ? 1 : fewest_rows) || next.words == 0) {
      return false;
    }
    // The units row under a header may hold a "V" too, and TOA5 has a further one.
    const auto units = static_cast<std::size_t>(std::ranges::count_if(
        row.texts(), [&](const std::string& cell) { return !cell.empty() && is_unit_(cell); }));
    const bool is_toa5 = start_.substr(0, 6).find("TOA5") != std::string_view::npos;
    const bool is_below =
        best.line > 0 &&
        (is_toa5 ? next.line > 2 : best.line + 1 == next.line && 2 * units >= next.words);
    if (best.named == 0 && !is_toa5 && next.words < best.words) {
      return false;
    }
    return !is_below && (!next.columns.empty() || next.words > best.words || is_toa5);
  }

  std::string_view start_;
  const Wanted& wanted_;
  const IsUnit& is_unit_;
  /// Only its own header counts.
  bool is_known_;
};

}  // namespace

std::vector<std::string> as_header(const Record& record) {
  std::vector<std::string> cells = record.texts();
  for (const std::string_view start : {"\uFEFF", "# "}) {
    if (!cells.empty() && cells[0].starts_with(start)) {
      cells[0] = text::replace_all(cells[0].substr(start.size()), "\"", "");
    }
  }
  return cells;
}

FoundHeader find_header(std::string_view start, const Wanted& wanted, const IsUnit& is_unit) {
  const Search search(start, wanted, is_unit);
  const auto merit = [](const Candidate& one) {
    return std::tuple(one.rank(), one.rows_below > 0, one.words);
  };
  Candidate best;
  char best_separator = ',';
  for (const char separator : separators_to_try(start)) {
    if (Candidate candidate = search.run(separator); merit(candidate) > merit(best)) {
      best = std::move(candidate);
      best_separator = separator;
    }
  }
  const auto lines = static_cast<std::size_t>(std::ranges::count(start, '\n'));
  return {best.line, best_separator, best.columns,
          search.is_convincing(best) || lines > longest_preamble};
}

}  // namespace leafwise::logs
