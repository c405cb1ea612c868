#include "common/logs/header_search.hpp"

#include <algorithm>
#include <set>

#include "common/logs/aligned_names.hpp"
#include "common/logs/settings.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

/// Between a header and its readings.
constexpr std::size_t most_notes = 60;
/// Between a header and its units, and of another shape between it and its readings.
constexpr std::size_t few_rows = 3;

bool is_ruler(const Line& line) {
  return std::ranges::all_of(line.cells, [](std::string_view cell) {
    return cell.find_first_not_of("-=_*+ ") == std::string_view::npos;
  });
}

}  // namespace

/// The rows above some readings, from the nearest upwards.
class HeaderSearch::Zone {
 public:
  Zone(HeaderSearch& search, std::size_t first, const Shape& shape, std::size_t top)
      : search_(search), shape_(shape), columns_(shape.figure_columns()), first_(first) {
    for (std::size_t index = first; index-- > top;) {
      const Line& line = search.lines_[index];
      if (is_ruler(line)) {
        continue;
      }
      // Rows of the same shape belong to another part of the log.
      const bool is_under_names =
          line.lead > 0 && is_figure(shape.kind(0)) && shape.filled(0) == shape.rows();
      if (shape.fits(line) && !has_numbers_for_names(line) && !is_under_names && index > top) {
        is_below_readings_ = true;
        break;
      }
      rows_.push_back({index, in_columns(line, search.separator_, shape)});
    }
  }

  /// The place in this zone.
  [[nodiscard]] std::optional<std::size_t> find() const {
    const auto nearest = find_nearest();
    auto found = find_above_units(nearest);
    found = found ? found : nearest;
    if (!nearest || (found == nearest && !is_next_to_readings(*nearest))) {
      const auto keyed = find_keyed();
      found = keyed ? keyed : found;
    }
    return find_wanted(found);
  }

  [[nodiscard]] std::optional<std::size_t> place_of(std::size_t index) const {
    const auto row = std::ranges::find(rows_, index, &Row::index);
    return row != rows_.end() ? std::optional(static_cast<std::size_t>(row - rows_.begin()))
                              : std::nullopt;
  }

  [[nodiscard]] Header header(std::size_t place) const {
    const Row& row = rows_[place];
    Header header{.index = row.index,
                  .names = as_header(row.line),
                  .first = first_,
                  .cover = cover(row.line),
                  .named = search_.count_named(row.index, row.line, shape_)};
    const auto units = units_below(place);
    const std::size_t end = units.value_or(place);
    if (units) {
      header.units = as_header(rows_[end].line);
      header.doubts_units = !is_units(rows_[end].line) && is_subheading(end);
    }
    const bool is_keyed = is_key_of_names(row.line.cell(0)) && shape_.kind(0) != CellKind::word;
    // Labels may stand among the numbers of samples, but not among times.
    const bool takes_labels = !is_keyed && !is_time_column(row.line);
    for (std::size_t i = 0; i < end && (is_reading(rows_[i].line, is_keyed) ||
                                        (takes_labels && is_labelled(rows_[i].line)));
         ++i) {
      header.first = rows_[i].index;
    }
    return header;
  }

 private:
  struct Row {
    std::size_t index;
    Line line;
  };

  [[nodiscard]] bool starts_with_figure(const Line& line) const {
    return is_figure(line.kind(line.lead)) && is_figure(shape_.kind(line.lead)) &&
           (line.kind(line.lead) == CellKind::time) == (shape_.kind(line.lead) == CellKind::time);
  }

  /// Though it has not quite their shape, as where a cell is lacking.
  [[nodiscard]] bool is_reading(const Line& line, bool is_among_settings = false) const {
    const bool has_words = std::ranges::any_of(columns_, [&](std::size_t column) {
      return line.kind(column) == CellKind::word && !is_failure(line.cell(column));
    });
    return starts_with_figure(line) ||
           (!is_among_settings && !has_words && line.cells.size() == shape_.cells());
  }

  /// It is whole, but has a word in place of its first figure.
  [[nodiscard]] bool is_labelled(const Line& line) const {
    return line.kind(0) == CellKind::word && is_figure(shape_.kind(0)) && columns_.size() > 1 &&
           std::all_of(columns_.begin() + 1, columns_.end(),
                       [&](std::size_t column) { return is_figure(line.kind(column)); });
  }

  [[nodiscard]] bool is_time_column(const Line& names) const {
    const Heading first{text_of(names.cell(0))};
    return shape_.kind(0) == CellKind::time || is_named_as_time(first) || is_named_as_date(first);
  }

  /// But "Unit" may also head the numbers of the units under test.
  [[nodiscard]] bool is_setting_of_units(const Line& line) const {
    return is_key_of_units(line.cell(0)) && std::ranges::all_of(columns_, [&](std::size_t column) {
             return column == 0 || line.kind(column) < CellKind::word ||
                    !unit_alone(line.cell(column), search_.is_unit_).empty();
           });
  }

  /// After a word, it could hold the numbers of channels.
  [[nodiscard]] bool has_only_names_and_numbers(const Line& line) const {
    const std::set<std::string_view> names(line.cells.begin(), line.cells.end());
    return line.kind(0) == CellKind::word && is_figure(shape_.kind(0)) &&
           names.size() >= line.width() && line.width() == shape_.width() &&
           std::ranges::count(line.kinds, CellKind::time) == 0 &&
           std::ranges::none_of(line.cells, [](std::string_view cell) {
             return is_number(cell) && cell.find_first_of("eE-") != std::string_view::npos;
           });
  }

  /// As in "Time,101,102".
  [[nodiscard]] bool has_numbers_for_names(const Line& line) const {
    return line.width() > 2 && has_only_names_and_numbers(line) &&
           (is_named_as_time({text_of(line.cell(0))}) || text::is_one_of(line.cell(0), "date"));
  }

  [[nodiscard]] double cover(const Line& line) const {
    const auto names = std::ranges::count_if(
        columns_, [&](std::size_t column) { return line.kind(column) >= CellKind::word; });
    return columns_.empty() ? 0 : static_cast<double>(names) / static_cast<double>(columns_.size());
  }

  [[nodiscard]] bool is_title(const Line& line) const {
    return line.width() == 1 && (columns_.size() > 1 || !is_figure(shape_.kind(0)));
  }

  [[nodiscard]] bool may_be_names(const Line& line) const {
    const std::string_view key = line.cell(0);
    return !is_title(line) && 3 * cover(line) >= 1 && !starts_with_figure(line) &&
           line.figures < line.width() && !is_setting_of_units(line) &&
           (line.width() == 1 || !key.ends_with('='));
  }

  [[nodiscard]] bool is_names(const Line& line) const {
    std::size_t words = 0;
    std::size_t figures = 0;
    for (const std::size_t column : columns_) {
      // A supply rail may be called 5V.
      const bool is_name =
          line.kind(column) == CellKind::word ||
          (line.kind(column) == CellKind::quantity && shape_.kind(column) != CellKind::quantity);
      words += is_name ? 1 : 0;
      figures += !is_name && is_figure(line.kind(column)) ? 1 : 0;
    }
    return may_be_names(line) &&
           (line.width() == 1 || !line.cell(0).ends_with(':') || line.width() > 2) &&
           (words > figures || has_numbers_for_names(line));
  }

  [[nodiscard]] bool is_units(const Line& line) const {
    std::size_t units = 0;
    std::size_t others = 0;
    for (const std::size_t column : columns_) {
      const std::string_view cell = line.cell(column);
      if (line.kind(column) < CellKind::word || cell == "1") {
        continue;
      }
      const bool is_unit =
          !unit_alone(cell, search_.is_unit_).empty() && !text::is_among(cell, "t Min");
      if (!is_unit && (is_figure(line.kind(column)) || (column == 0 && is_numeric(shape_.kind(0)) &&
                                                        !is_subheading_of_time(cell)))) {
        return false;
      }
      units += is_unit ? 1 : 0;
      others += is_unit || shape_.kind(column) == CellKind::time ? 0 : 1;
    }
    return units > 0 && 2 * units >= others && !is_key_of_time_units(line.cell(0));
  }

  /// Under the name of a first column of numbers, a row of units has no further name.
  static bool is_subheading_of_time(std::string_view cell) {
    return !text::is_one_of(cell, "t x n") && !is_named_as_time({text_of(cell)});
  }

  [[nodiscard]] bool has_headings_with_units(const Line& line) const {
    return is_names(line) && std::ranges::any_of(columns_, [&](std::size_t column) {
             return split_heading(text_of(line.cell(column)), search_.is_unit_).source ==
                    UnitSource::heading;
           });
  }

  /// It names fewer columns than the row above, and not the first.
  [[nodiscard]] bool is_subheading(std::size_t place) const {
    const Line& line = rows_[place].line;
    return place + 1 < rows_.size() && line.lead > 0 && is_names(line) && !is_reading(line) &&
           is_names(rows_[place + 1].line) && !has_headings_with_units(line) &&
           rows_[place + 1].line.width() >= line.width() &&
           rows_[place + 1].line.kind(0) == CellKind::word && is_figure(shape_.kind(0)) &&
           !is_key_of_names(rows_[place + 1].line.cell(0)) &&
           cover(rows_[place + 1].line) > cover(line);
  }

  [[nodiscard]] std::optional<std::size_t> units_below(std::size_t place) const {
    for (std::size_t i = place; i-- > 0;) {
      if (is_units(rows_[i].line) || has_headings_with_units(rows_[i].line)) {
        return i;
      }
    }
    return place > 0 && is_subheading(place - 1) ? std::optional(place - 1) : std::nullopt;
  }

  /// A setting has too few cells to be the header. A header that lacks some starts with the time.
  [[nodiscard]] bool is_too_short(const Line& line) const {
    const Heading first{text_of(line.cell(0))};
    return line.width() <= columns_.back() && 4 * cover(line) < 3 && !is_named_as_time(first) &&
           !is_named_as_date(first);
  }

  [[nodiscard]] bool is_next_to_readings(std::size_t place) const {
    return std::all_of(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(place),
                       [&](const Row& row) { return is_reading(row.line); }) &&
           is_figure(shape_.kind(0));
  }

  /// A word that interrupts the readings is no header.
  [[nodiscard]] bool interrupts(std::size_t place) const {
    const Line& line = rows_[place].line;
    return is_below_readings_ && place + 1 == rows_.size() &&
           std::ranges::all_of(columns_, [&](std::size_t column) {
             return line.cell(column) == line.cell(columns_.front());
           });
  }

  [[nodiscard]] std::optional<std::size_t> find_nearest() const {
    std::size_t crossed = 0;
    bool has_crossed_labels = false;
    for (std::size_t place = 0; place < rows_.size() && crossed <= few_rows; ++place) {
      const Line& line = rows_[place].line;
      const bool has_failed = is_reading(line) && place + 1 < rows_.size();
      if (is_names(line) && !has_failed) {
        // Settings may have a header of their own.
        const bool is_of_settings = has_crossed_labels && !is_plain_header(line) &&
                                    search_.count_named(rows_[place].index, line, shape_) == 0;
        return interrupts(place) || is_too_short(line) || is_of_settings
                   ? std::nullopt
                   : std::optional(place + (is_subheading(place) ? 1 : 0));
      }
      if (!is_reading(line) && !is_title(line) && line.figures > 0) {
        if (!is_labelled(line)) {
          break;
        }
        has_crossed_labels = true;
      }
      crossed += is_reading(line) && line.figures == 0 ? 0 : 1;
    }
    return std::nullopt;
  }

  /// Rows of notes may follow the units, with a cell for each column.
  [[nodiscard]] std::optional<std::size_t> find_above_units(
      std::optional<std::size_t> nearest) const {
    std::size_t narrow = 0;
    for (std::size_t units = 0; units + 1 < rows_.size() && narrow <= few_rows; ++units) {
      const Line& line = rows_[units].line;
      narrow += line.cells.size() < shape_.width() ? 1 : 0;
      if (nearest && units > *nearest &&
          (starts_with_figure(line) || is_plain_header(rows_[*nearest].line))) {
        break;
      }
      if (is_key_of_units(line.cell(0)) && nearest && units > *nearest) {
        continue;
      }
      if (const auto names = is_units(line) ? names_above(units) : std::nullopt) {
        return names;
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] bool is_plain_header(const Line& line) const {
    return !is_units(line) && (has_headings_with_units(line) ||
                               std::ranges::any_of(line.cells, [](std::string_view cell) {
                                 return text::is_one_of(cell, "time date timestamp");
                               }));
  }

  /// Of the few rows above the units, the nearest that names most.
  [[nodiscard]] std::optional<std::size_t> names_above(std::size_t units) const {
    std::optional<std::size_t> best;
    for (std::size_t place = units + 1; place < std::min(rows_.size(), units + 1 + few_rows);
         ++place) {
      const Line& line = rows_[place].line;
      const bool is_as_wide = line.width() >= std::min(shape_.width(), rows_[units].line.width());
      const bool has_names =
          is_names(line) ||
          (may_be_names(line) && (is_key_of_units(rows_[units].line.cell(0)) ||
                                  (place == units + 1 && has_only_names_and_numbers(line))));
      if (is_as_wide && has_names && (!best || cover(line) > cover(rows_[*best].line))) {
        best = place;
      }
    }
    return best;
  }

  /// Among settings with a value for each column, the one that names them.
  [[nodiscard]] std::optional<std::size_t> find_keyed() const {
    for (std::size_t place = 0; place < rows_.size() && shape_.kind(0) != CellKind::word; ++place) {
      const Line& line = rows_[place].line;
      if (is_key_of_names(line.cell(0)) && line.width() == shape_.width() && line.width() > 1 &&
          line.kind(1) != CellKind::empty && (line.width() > 2 || line.figures == 0)) {
        return place;
      }
    }
    return std::nullopt;
  }

  /// Another row near that one may have more of the wanted names.
  [[nodiscard]] std::optional<std::size_t> find_wanted(std::optional<std::size_t> found) const {
    const auto named = [&](std::size_t place) {
      return search_.count_named(rows_[place].index, rows_[place].line, shape_);
    };
    std::size_t most = found ? named(*found) : 0;
    // Without one, only readings may lie between.
    const auto other = std::ranges::find_if_not(
        rows_, [&](const Row& row) { return is_reading(row.line) || is_title(row.line); });
    const std::size_t near =
        found ? *found + few_rows : static_cast<std::size_t>(other - rows_.begin());
    for (std::size_t place = 0; place < rows_.size() && most < search_.wanted_.size(); ++place) {
      const Line& line = rows_[place].line;
      const bool is_candidate = is_key_of_names(line.cell(0))
                                    ? line.width() == shape_.width()
                                    : place <= near && !is_setting_of_units(line) &&
                                          (is_names(line) || (!found && place == 0) ||
                                           (line.figures == 0 && line.width() >= shape_.width()));
      if (is_candidate && named(place) > most) {
        most = named(place);
        found = place;
      }
    }
    return found;
  }

  HeaderSearch& search_;
  const Shape& shape_;
  std::vector<std::size_t> columns_;
  std::size_t first_;
  std::vector<Row> rows_;
  bool is_below_readings_ = false;
};

std::optional<Header> HeaderSearch::above(std::size_t first, const Shape& shape) {
  // TOA5 has a row of units and a row of processing ("Avg", "Smp"). Either may be all empty.
  if (constexpr std::size_t head = 4; first >= head && lines_[0].cell(0) == "TOA5") {
    Header header = at(1, head, shape);
    header.units = lines_[2].texts();
    header.doubts_units = false;
    return header;
  }
  const std::size_t top = first - std::min(first, most_notes);
  const bool is_at_top = top == 0 && first > 0 && shape.fits(lines_[0]);
  const Zone zone(*this, first, shape, is_at_top ? 1 : top);
  const auto place = zone.find();
  return place ? std::optional(zone.header(*place)) : std::nullopt;
}

Header HeaderSearch::at(std::size_t index, std::size_t first, const Shape& shape) {
  const Zone zone(*this, first, shape, index);
  if (const auto place = zone.place_of(index)) {
    return zone.header(*place);
  }
  return {.index = index, .names = as_header(lines_[index]), .first = first};
}

std::size_t HeaderSearch::count_named(std::size_t index, const Line& line, const Shape& shape) {
  const auto [known, is_new] = named_.try_emplace({index, line.cells.size()});
  std::vector<std::size_t>& columns = known->second;
  if (is_new && !wanted_.empty()) {
    const HeaderIndex header(as_header(line), is_unit_);
    for (const std::vector<std::string>& names : wanted_) {
      const auto name = std::ranges::find_if(names, [&](const std::string& one) {
        return !is_position(one) && !header.find(one).empty();
      });
      if (name != names.end()) {
        columns.push_back(header.find(*name).front());
      }
    }
  }
  return static_cast<std::size_t>(std::ranges::count_if(
      columns, [&](std::size_t column) { return shape.kind(column) != CellKind::word; }));
}

std::vector<std::string> as_header(const Record& record) {
  std::vector<std::string> cells = record.texts();
  for (const std::string_view start : {"\uFEFF", "# "}) {
    if (!cells.empty() && cells[0].starts_with(start)) {
      cells[0] = text::replace_all(cells[0].substr(start.size()), "\"", "");
    }
  }
  return cells;
}

std::string unit_alone(std::string_view cell, const IsUnit& is_unit) {
  const bool is_bracketed = (cell.starts_with('(') && cell.ends_with(')')) ||
                            (cell.starts_with('[') && cell.ends_with(']'));
  cell = is_bracketed ? cell.substr(1, cell.size() - 2) : cell;
  cell.remove_prefix(cell.starts_with("in ") && is_usual_symbol(text_of(cell.substr(3))) ? 3 : 0);
  const std::string unit = respelt(text_of(cell));
  // A version such as V1.06 could be a power of one.
  const std::size_t point = unit.find('.');
  const bool is_version =
      point + 1 < unit.size() && point + 1 > 0 && text::is_digit(unit[point + 1]);
  const bool is_word = (kind_of(unit) == CellKind::word && !is_version) || unit.starts_with("1/");
  // "T (K)" could be a product of units.
  const bool is_heading = unit.find(" (") != std::string::npos && unit.ends_with(')');
  return is_word && (is_bracketed || (!is_heading && is_unit(unit))) ? unit : "";
}

}  // namespace leafwise::logs
