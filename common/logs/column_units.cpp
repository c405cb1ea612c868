#include "common/logs/column_units.hpp"

#include <algorithm>
#include <map>

#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

using Texts = Layout::Texts;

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

/// "vertical" for the bare key "verticalunits".
std::string before_unit(const std::string& key) {
  return key.substr(0, std::min(key.rfind("unit"), key.rfind("einheit")));
}

class UnitSearch {
 public:
  explicit UnitSearch(const Layout& layout)
      : layout_(layout),
        headings_(transformed(
            layout.header(),
            [&](const std::string& cell) { return split_heading(cell, layout.is_unit()); })),
        unit_columns_(headings_.size()) {}

  auto run(bool doubts_units_row) {
    for (const Setting& setting : layout_.settings()) {
      if (is_row_of_units(setting)) {
        take_row(setting.cells, 1, false);
      }
    }
    const Texts& units = layout_.units_row();
    take_row(units, !units.empty() && is_key_of_units(units[0]) ? 1 : 0, doubts_units_row);
    for (std::size_t column = 0; column < headings_.size(); ++column) {
      take_column(column);
      take_cells(column);
    }
    for (const Setting& setting : layout_.settings()) {
      take_setting(setting);
    }
    for (Heading& heading : headings_) {
      heading.unit = doubted(heading.unit, layout_.header());
    }
    return std::pair(std::move(headings_), std::move(unit_columns_));
  }

 private:
  [[nodiscard]] bool is_open(std::size_t column) const {
    return headings_[column].source == UnitSource::none ||
           headings_[column].source == UnitSource::name;
  }

  [[nodiscard]] bool holds_numbers(std::size_t column) const {
    return column < headings_.size() && is_numeric(layout_.shape().kind(column)) &&
           !layout_.holds_settings(column);
  }

  void give(std::size_t column, const std::string& unit, UnitSource source) {
    if (!unit.empty()) {
      headings_[column] = {headings_[column].name, unit, source};
    }
  }

  /// A title such as "Unit,7" says nothing of the columns.
  [[nodiscard]] bool is_row_of_units(const Setting& setting) const {
    const auto is_no_unit = [](const std::string& cell) {
      return cell != "1" && is_figure(kind_of(cell));
    };
    return setting.key() == "Y_Unit_Label" ||
           (text::is_one_of(setting.key(), "unit units einheit") && !setting.beside &&
            layout_.header_line() > 0 && setting.cells.size() == headings_.size() &&
            std::ranges::none_of(setting.cells, is_no_unit));
  }

  void take_row(const Texts& cells, std::size_t from, bool is_in_doubt) {
    for (std::size_t column = from; column < std::min(cells.size(), headings_.size()); ++column) {
      const std::string& cell = cells[column];
      const std::string alone = unit_alone(cell, layout_.is_unit());
      const Heading split = split_heading(cell, layout_.is_unit());
      const bool is_void = kind_of(cell) < CellKind::word || text::is_among(cell, "() [] (-) [-]");
      if (!alone.empty() || split.source == UnitSource::heading) {
        give(column, alone.empty() ? split.unit : alone, UnitSource::row);
      } else if (!is_void && headings_[column].unit.empty()) {
        // A unit that is not known must not pass for none.
        headings_[column].may_hide_unit = true;
        give(column, is_in_doubt ? "" : cell, UnitSource::row);
      }
    }
  }

  /// Of the rows in the sample.
  template <class Unit>
  [[nodiscard]] std::string most_frequent(std::size_t column, const Unit& unit_of) const {
    std::map<std::string, std::size_t> counts;
    std::string most;
    for (const Texts& row : layout_.sample()) {
      if (const std::string unit = respelt(unit_of(row[column])); !unit.empty()) {
        most = ++counts[unit] > counts[most] ? unit : most;
      }
    }
    return most;
  }

  /// The column whose name starts as that of the units does, or else their neighbour.
  [[nodiscard]] std::optional<std::size_t> owner_of_units(std::size_t column) const {
    const std::string key = bare_key(headings_[column].name);
    const std::string start = before_unit(key);
    const auto is_free = [&](std::size_t i) {
      return holds_numbers(i) && is_open(i) && !is_named_as_time(headings_[i]);
    };
    for (std::size_t distance = 1; distance < headings_.size(); ++distance) {
      for (const std::size_t other : {column - distance, column + distance}) {
        const std::string name = other < headings_.size() ? bare_key(headings_[other].name) : "";
        if (is_free(other) &&
            (start.empty() ? text::is_among(name, "value reading wert messwert")
                           : name == start || name == start + "value") &&
            (!start.empty() || !holds_numbers(column - 1) || other + 1 == column)) {
          return other;
        }
      }
    }
    return is_free(column - 1) ? std::optional(column - 1) : std::nullopt;
  }

  void take_column(std::size_t column) {
    if (layout_.shape().kind(column) != CellKind::word || layout_.holds_settings(column)) {
      return;
    }
    const std::string key = bare_key(headings_[column].name);
    const bool is_named = is_key_of_units(key) || key.starts_with("unit") ||
                          key.starts_with("einheit") || key == "uom";
    const std::string unit = most_frequent(column, std::identity());
    // A column "Unit" may name the unit under test.
    const bool has_ids = std::ranges::any_of(layout_.sample(), [&](const Texts& row) {
      const std::string& cell = row[column];
      return cell.size() == 1
                 ? !is_usual_symbol(cell) && cell != unit
                 : std::ranges::any_of(cell, text::is_digit) && !layout_.is_unit()(cell);
    });
    if (!has_ids && (is_named || (headings_[column].name.empty() && is_usual_symbol(unit)))) {
      if (const auto owner = owner_of_units(column); owner && (is_named || *owner + 1 == column)) {
        give(*owner, unit, UnitSource::column);
        unit_columns_[*owner] = column;
      }
    }
  }

  void take_cells(std::size_t column) {
    if (layout_.shape().kind(column) == CellKind::quantity && is_open(column)) {
      give(column,
           most_frequent(column, [](std::string_view cell) { return split_quantity(cell).unit; }),
           UnitSource::cells);
    }
  }

  /// The columns of numbers that a setting with one value is for.
  [[nodiscard]] std::vector<std::size_t> scope_of(const Setting& setting) const {
    std::vector<std::size_t> columns;
    for (std::size_t column = setting.beside ? *setting.beside + 2 : 0;
         column < headings_.size() && !layout_.holds_settings(column); ++column) {
      if (is_figure(layout_.shape().kind(column))) {
        columns.push_back(column);
      }
    }
    const bool is_horizontal = is_key_of_time_units(setting.key());
    if (columns.size() > 1) {
      columns.erase(is_horizontal ? columns.begin() + 1 : columns.begin(),
                    is_horizontal ? columns.end() : columns.begin() + 1);
    } else if (is_horizontal) {
      columns.clear();
    }
    return columns;
  }

  void offer(std::size_t column, const std::string& cell) {
    if (holds_numbers(column) && headings_[column].source == UnitSource::none &&
        kind_of(cell) == CellKind::word) {
      const std::string unit = unit_alone(cell, layout_.is_unit());
      headings_[column].may_hide_unit = headings_[column].may_hide_unit || unit.empty();
      give(column, unit, UnitSource::settings);
    }
  }

  /// As in "CH1 Unit,V" and "Vertical Units,CH1:V CH2:mV". False if it names no column.
  bool take_named(const Setting& setting) {
    const std::string key = bare_key(setting.key());
    bool has_names = false;
    for (std::size_t column = 0; column < headings_.size(); ++column) {
      const std::string name = bare_key(headings_[column].name);
      if (!name.empty() && (key == name + "unit" || key == name + "units")) {
        offer(column, setting.value());
        has_names = true;
      }
      for (const std::string& word : text::words(text::join(setting.cells, " "))) {
        const std::size_t colon = word.find(':');
        if (colon != std::string::npos && !name.empty() &&
            bare_key(word.substr(0, colon)) == name) {
          offer(column, word.substr(colon + 1));
          has_names = true;
        }
      }
    }
    return has_names;
  }

  /// As in "temperature, degrees Celsius" for the column "temp".
  void take_described(const Setting& setting) {
    const std::string key = bare_key(setting.key());
    for (std::size_t column = 0; column < headings_.size() && setting.cells.size() == 2; ++column) {
      const std::string name = bare_key(headings_[column].name);
      if ((name == key || (name == "temp" && key == "temperature")) && !name.empty() &&
          !unit_alone(setting.cells[1], layout_.is_unit()).empty()) {
        offer(column, setting.cells[1]);
      }
    }
  }

  void take_setting(const Setting& setting) {
    if (!is_key_of_units(setting.key())) {
      take_described(setting);
      return;
    }
    if (take_named(setting)) {
      return;
    }
    const std::string key = bare_key(setting.key());
    const bool is_horizontal = is_key_of_time_units(key);
    const std::string start = before_unit(key);
    if (!is_horizontal && !start.empty() &&
        !text::is_among(start,
                        "v y yaxis vertical vert signal data value channel measurement eng "
                        "engineering amplitude")) {
      return;
    }
    const std::vector<std::size_t> scope = scope_of(setting);
    const std::string value = setting.value();
    if (!is_horizontal && !setting.beside && setting.cells.size() > 2) {
      for (std::size_t column = 1; column < setting.cells.size(); ++column) {
        offer(column, setting.cells[column]);
      }
    } else if (scope.size() == 1 || !start.empty()) {
      for (const std::size_t column : scope) {
        offer(column, value.substr(value.rfind(':') + 1));
      }
    }
  }

  const Layout& layout_;
  std::vector<Heading> headings_;
  std::vector<std::optional<std::size_t>> unit_columns_;
};

}  // namespace

std::pair<std::vector<Heading>, std::vector<std::optional<std::size_t>>> find_units(
    const Layout& layout, bool doubts_units_row) {
  return UnitSearch(layout).run(doubts_units_row);
}

}  // namespace leafwise::logs
