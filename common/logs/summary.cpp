#include "common/logs/summary.hpp"

#include <cmath>

namespace leafwise::logs {
namespace {

using Role = ColumnSummary::Role;

constexpr std::size_t rows_in_a_chunk = 4096;

/// As far as the first rows tell. A column that is empty there may have readings later.
Role role_of(const Layout& layout, const TimeColumn& time, std::size_t column) {
  const CellKind kind = layout.shape().kind(column);
  if (layout.holds_settings(column)) {
    return Role::settings;
  }
  if ((time.uses(column) && !time.is_presumed) || kind == CellKind::time) {
    return Role::time;
  }
  // Scanners follow each channel with the state of its alarm.
  if (is_numeric(kind) &&
      (is_counter(layout, column) || layout.header()[column].starts_with("Alarm "))) {
    return Role::counter;
  }
  return Role::readings;
}

void add(const Rows& rows, const std::vector<std::size_t>& columns, Summary& summary) {
  for (std::size_t i = 0; i < columns.size(); ++i) {
    ColumnSummary& column = summary.columns[columns[i]];
    for (const double value : rows.values[i]) {
      if (std::isfinite(value)) {
        column.first = column.count++ == 0 ? value : column.first;
        column.last = value;
      }
    }
  }
  for (std::size_t row = 0; row < rows.times.size(); ++row) {
    const auto& time = rows.times[row];
    if (summary.step_back == 0 && time && summary.end && time->latest < summary.end->earliest) {
      summary.step_back = rows.lines[row];
    }
    summary.start = summary.start ? summary.start : time;
    summary.end = time ? time : summary.end;
  }
  if (!rows.lines.empty()) {
    summary.first_line = summary.rows == 0 ? rows.lines.front() : summary.first_line;
    summary.last_line = rows.lines.back();
  }
  summary.rows += rows.lines.size();
}

}  // namespace

Summary summarize(Reader& reader, const std::vector<std::size_t>& columns) {
  const Layout& layout = reader.layout();
  Summary summary{.time = reader.find_time(columns)};
  std::vector<std::size_t> selected = columns;
  for (std::size_t column = 0; column < layout.header().size(); ++column) {
    summary.columns.push_back({role_of(layout, summary.time, column)});
    if (columns.empty() && summary.columns.back().role == Role::readings) {
      selected.push_back(column);
    }
  }
  reader.select(selected, true);
  Chunk chunk;
  for (Rows rows; reader.next(chunk, rows_in_a_chunk);) {
    reader.parse(chunk, rows);
    add(rows, selected, summary);
  }
  for (const std::size_t column : selected) {
    ColumnSummary& one = summary.columns[column];
    const bool has_words = layout.shape().kind(column) == CellKind::word;
    if (one.count == 0 || (has_words && 10 * one.count < summary.rows)) {
      one.role = has_words ? Role::text : Role::empty;
    }
  }
  for (const std::size_t column : selected) {
    if (const auto units = layout.unit_column(column)) {
      summary.columns[*units].role = Role::units;
    }
  }
  if (summary.step_back > 0) {
    reader.remark({summary.step_back,
                   "the time goes back; check that this row is a reading, and of the same run"});
  }
  return summary;
}

}  // namespace leafwise::logs
