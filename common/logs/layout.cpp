#include "common/logs/layout.hpp"

#include <algorithm>
#include <ranges>
#include <set>

#include "common/logs/column_list.hpp"
#include "common/logs/column_units.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::logs {
namespace {

constexpr std::size_t rows_in_a_sample = 200;

}  // namespace

Layout::Layout(std::string file, const FoundTable& table, IsUnit is_unit)
    : file_(std::move(file)),
      is_unit_(std::move(is_unit)),
      separator_(table.separator),
      offset_(table.offsets[table.first]),
      shape_(table.shape),
      remarks_(table.remarks) {
  if (const auto& header = table.header) {
    header_line_ = table.lines[header->index].line;
    header_row_ = as_header(table.lines[header->index]);
    header_ = header->names;
    units_ = header->units;
  }
  take_rows(table);
  check_rows_below_header(table);
  fit_header_to_rows();
  take_settings_beside();
  take_headings(table.header && table.header->doubts_units);
  check_is_one_quantity();
}

Layout::Layout(std::string name, Texts header, IsUnit is_unit)
    : file_(std::move(name)), is_unit_(std::move(is_unit)), header_(std::move(header)) {
  holds_settings_.resize(header_.size());
  take_headings(false);
}

void Layout::take_rows(const FoundTable& table) {
  for (std::size_t index = 0; index < table.lines.size(); ++index) {
    const Line& line = table.lines[index];
    first_line_ = index <= table.first ? line.line + (index < table.first ? 1 : 0) : first_line_;
    if (index < table.first && !line.is_blank()) {
      head_.push_back(as_header(line));
      if (line.line != header_line_) {
        settings_.push_back(setting_of(line, separator_));
      }
    } else if (sample_.size() < rows_in_a_sample && shape_.agrees(line)) {
      sample_.push_back(transformed(line.cells, text_of));
      sample_.back().resize(std::max({shape_.width(), header_.size() + 1, line.cells.size()}));
    }
  }
}

/// Limits and gains stand there. But such a row could also be a first reading with a label.
void Layout::check_rows_below_header(const FoundTable& table) {
  if (!table.header || header_row_.empty()) {
    return;
  }
  // Names that are one setting among many have others below them.
  constexpr std::size_t few_rows = 4;
  if (is_key_of_names(header_row_[0]) &&
      (!is_numeric(shape_.kind(0)) || table.first - table.header->index > few_rows)) {
    return;
  }
  const auto figures = shape_.figure_columns();
  for (std::size_t index = table.first; --index > table.header->index;) {
    const Line& line = table.lines[index];
    if (!figures.empty() && line.figures > 0 && line.figures + 1 >= figures.size() &&
        line.kind(figures.back()) == CellKind::number && as_header(line) != units_) {
      remarks_.push_back(
          {line.line,
           "the rows from the header down to this one are taken for settings, and passed over"});
      return;
    }
  }
}

void Layout::fit_header_to_rows() {
  const auto figures = shape_.figure_columns();
  const std::size_t needed = figures.empty() ? 0 : figures.back() + 1;
  if (header_line_ == 0) {
    header_ = listed_names(head_, separator_, shape_, is_unit_);
    header_.resize(shape_.width());
  }
  if (needed <= header_.size()) {
    return;
  }
  // Decimal commas may have split the numbers, or the first column may be the one without a name.
  const bool shows_points = std::ranges::any_of(sample_, [&](const Texts& row) {
    return std::ranges::any_of(figures, [&](std::size_t i) {
      return row[i].find('.') != std::string::npos && is_number(row[i]);
    });
  });
  const bool is_aligned = std::ranges::any_of(figures, [&](std::size_t i) {
    return i < header_.size() && (i == 0 || shape_.kind(i) == CellKind::time) &&
           (is_named_as_time({header_[i]}) || is_named_as_date({header_[i]}));
  });
  if ((separator_ == ',' && !shows_points) || !is_aligned) {
    return;
  }
  if (shape_.kind(0) == CellKind::time && shape_.kind(1) == CellKind::time &&
      needed == header_.size() + 1 && (header_.size() == 1 || !is_named_as_time({header_[1]}))) {
    header_.emplace(header_.begin() + 1);
    units_.insert(units_.begin() + (units_.empty() ? 0 : 1), units_.empty() ? 0 : 1, "");
    return;
  }
  remarks_.push_back({header_line_, fmt::format("the header has {} for {}, and they are taken to "
                                                "be those of the first; check that",
                                                text::count(header_.size(), "name"),
                                                text::count(needed, "column"))});
  header_.resize(needed);
}

void Layout::take_settings_beside() {
  holds_settings_.resize(header_.size());
  for (std::size_t key = 0; key + 2 < std::min(header_.size(), shape_.width()); ++key) {
    // They run out before the readings do.
    if (header_[key].empty() && header_[key + 1].empty() && !holds_settings_[key] &&
        shape_.kind(key) == CellKind::word && shape_.filled(key) > 1 &&
        std::max(shape_.filled(key), shape_.filled(key + 1)) < shape_.rows()) {
      holds_settings_[key] = holds_settings_[key + 1] = true;
      for (const Texts& row : sample_) {
        if (!row[key].empty()) {
          settings_.push_back({{row[key], row[key + 1]}, key});
        }
      }
    }
  }
  // Others have their keys in the header, and their values in the row of units.
  for (std::size_t key = shape_.width(); key < std::min(header_.size(), units_.size()); ++key) {
    if (is_number(units_[key])) {
      holds_settings_[key] = true;
      settings_.push_back({{header_[key], std::exchange(units_[key], "")}, key});
    }
  }
}

void Layout::take_headings(bool doubts_units) {
  index_ = HeaderIndex(header_, is_unit_);
  std::tie(headings_, unit_columns_) = find_units(*this, doubts_units);
}

/// Some logs have a row for each channel, and a column that says which.
void Layout::check_is_one_quantity() {
  const auto has_name = [&](std::size_t column, std::string_view names) {
    return text::is_among(bare_key(headings_[column].name), names);
  };
  const auto columns = std::views::iota(std::size_t(), header_.size());
  if (std::ranges::none_of(columns, [&](std::size_t i) { return has_name(i, "value reading"); })) {
    return;
  }
  for (const std::size_t column : columns) {
    if (!has_name(column, "channel sensor field parameter variable tag tagname name quantity")) {
      continue;
    }
    std::set<std::string> seen;
    for (const Texts& row : sample_) {
      seen.insert(row[column]);
    }
    if (seen.size() > 1 && seen.size() < sample_.size()) {
      remarks_.push_back(
          {header_line_,
           fmt::format("the column {} changes from row to row, so several channels may be read as "
                       "one; export each in a column or a file of its own",
                       text::quote(header_[column]))});
    }
  }
}

std::optional<std::size_t> Layout::find(std::string_view name) const {
  const auto found = index_.find(name);
  if (found.size() > 1) {
    refuse("{0}:{1}: {2} could be column {3} or column {4}; write its whole name, or #{3} or #{4}",
           file_, line(), text::quote(name), found[0] + 1, found[1] + 1);
  }
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::size_t Layout::locate(std::string_view name) const {
  const auto found = find(name);
  if (!found) {
    const std::string near = text::nearest(name, header_);
    refuse("{}:{}: there is no column {}; {}the columns are {}", file_, line(), text::quote(name),
           near.empty() ? "" : fmt::format("try {}; ", text::quote(near)), list_columns());
  }
  return *found;
}

const Heading& Layout::heading(std::size_t column) const {
  static const Heading none;
  return column < headings_.size() ? headings_[column] : none;
}

std::string Layout::name_of(std::size_t column) const {
  const bool is_own = !header_[column].empty() && matches(header_[column]) == std::vector{column};
  return is_own ? header_[column] : fmt::format("#{}", column + 1);
}

std::string Layout::list_columns() const {
  Texts names;
  for (std::size_t column = 0; column < header_.size(); ++column) {
    const std::string& name = header_[column];
    names.push_back(name.find(',') != std::string::npos ? text::quote(name) : name);
    names.back() = name.empty() ? name_of(column) : names.back();
  }
  return text::list(names);
}

bool Layout::is_labview() const {
  return !head_.empty() && !head_[0].empty() && head_[0][0].starts_with("LabVIEW Measurement");
}

std::string Layout::setting(std::string_view key) const {
  for (const Setting& setting : std::views::reverse(settings_)) {
    if (setting.key() == key) {
      return setting.value();
    }
  }
  return "";
}

}  // namespace leafwise::logs
