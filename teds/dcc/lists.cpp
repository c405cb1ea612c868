#include "teds/dcc/lists.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

#include "common/text/words.hpp"
#include "framework/units/unit.hpp"

namespace leafwise::teds::dcc {
namespace {

/// "Point 1" and "Point 2" are one name.
std::string stem(std::string name) {
  std::erase_if(name, [](char c) { return !text::is_letter(c); });
  return name;
}

std::optional<Table> as_rows(const std::vector<List>& rows, Table table) {
  const auto is_alike = [&](const List& row) {
    const Table& first = rows.front().table;
    return row.table.is_superseded == first.is_superseded &&
           std::ranges::equal(row.table.columns, first.columns,
                              [](const Column& a, const Column& b) {
                                return a.values.size() == 1 && a.role == b.role &&
                                       (a.role != Role::none || a.name == b.name);
                              });
  };
  if (rows.size() < 2 || !std::ranges::all_of(rows, is_alike)) {
    return std::nullopt;
  }
  table.columns = rows.front().table.columns;
  table.is_superseded = rows.front().table.is_superseded;
  table.is_of_measure = rows.front().table.is_of_measure;
  try {
    for (const List& row : std::span(rows).subspan(1)) {
      for (std::size_t i = 0; i < table.columns.size(); ++i) {
        table.columns[i].add(row.table.columns[i]);
      }
    }
  } catch (const Refusal&) {
    return std::nullopt;
  }
  return table;
}

std::optional<Column> as_column(const List& list) {
  const std::vector<Column>& cells = list.table.columns;
  Column column = cells.front();
  const auto is_alike = [&](const Column& cell) {
    return cell.values.size() == 1 && cell.role == column.role &&
           cell.is_nominal == column.is_nominal && stem(cell.name) == stem(column.name);
  };
  if (list.table.span > 1 ||
      (cells.size() == 1 ? column.values.size() < 2 : !std::ranges::all_of(cells, is_alike))) {
    return std::nullopt;
  }
  column.role = column.role == Role::none ? list.role : column.role;
  column.name = list.name.empty() ? column.name : list.name;
  try {
    for (const Column& cell : std::span(cells).subspan(1)) {
      column.add(cell);
    }
  } catch (const Refusal&) {
    return std::nullopt;
  }
  return column;
}

/// Two of the columns run together, as an indication and its reference do.
bool has_pair(const Table& table) {
  // Comparing all pairs must stay cheap.
  constexpr std::size_t most_columns = 32;
  const auto columns = std::span(table.columns).first(std::min(table.columns.size(), most_columns));
  const auto values = transformed(columns, &Column::si_values);
  for (std::size_t a = 0; a < columns.size(); ++a) {
    const auto [low, high] = std::ranges::minmax(values[a]);
    const auto is_near = [reach = (high - low) / 4](double x, double y) {
      return std::abs(x - y) < reach;
    };
    for (std::size_t b = 0; b < a; ++b) {
      if (std::ranges::equal(values[a], values[b], is_near) &&
          same_dimension(parse_unit(columns[a].unit), parse_unit(columns[b].unit))) {
        return true;
      }
    }
  }
  return false;
}

bool are_columns(const Table& by_column, const Table& by_row) {
  if (has_pair(by_column) != has_pair(by_row)) {
    return has_pair(by_column);
  }
  std::set<std::string> headings;
  for (const Column& column : by_column.columns) {
    headings.insert(stem(heading(column)));
  }
  return headings.size() > 1;
}

}  // namespace

std::vector<Table> join_lists(const std::vector<List>& lists, const Table& parent) {
  const std::optional<Table> by_row = as_rows(lists, parent);
  std::vector<Table> tables;
  for (auto next = lists.begin(); next != lists.end();) {
    Table run = parent;
    run.is_superseded = next->table.is_superseded;
    for (auto list = next; list != lists.end(); ++list) {
      auto column =
          list->table.is_superseded == run.is_superseded ? as_column(*list) : std::nullopt;
      if (!column) {
        break;
      }
      run.columns.push_back(std::move(*column));
    }
    const bool is_table = run.columns.size() > 1;
    if (by_row && (run.columns.size() < lists.size() || !are_columns(run, *by_row))) {
      return {*by_row};
    }
    run.span = by_row ? 1 : run.columns.size();
    tables.push_back(is_table ? run : next->table);
    next += is_table ? std::ssize(run.columns) : 1;
  }
  return tables;
}

}  // namespace leafwise::teds::dcc
