#include "teds/dcc/table.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/text/words.hpp"
#include "framework/units/unit.hpp"
#include "leafwise/result.hpp"

namespace leafwise::teds::dcc {

Size Column::size_at(std::size_t row) const {
  if (!size_fault.empty()) {
    throw Refusal(size_fault);
  }
  if (sizing == Sizing::absolute) {
    return sizes[row];
  }
  // A share of a Celsius temperature may be one of the absolute temperature.
  const Unit own = parse_unit(unit);
  const double absolute = values[row] + (own.offset / own.scale);
  return sizes[row].times(std::max(std::abs(values[row]), std::abs(absolute)));
}

std::vector<double> Column::si_values() const {
  const Unit own = parse_unit(unit);
  return transformed(values, Affine{own.scale, role == Role::error ? 0 : own.offset});
}

void Column::add(double value, const std::string& its_unit, const std::optional<Size>& size) {
  unit = values.empty() ? its_unit : unit;
  if (!values.empty() && sizes.empty() == size.has_value()) {
    refuse(
        "only some of its values have an uncertainty; ask the laboratory for a whole certificate");
  }
  const Affine map =
      conversion(parse_unit(its_unit), parse_unit(unit), role == Role::error ? 0 : 1);
  values.push_back(map(value));
  if (size) {
    sizes.push_back(sizing == Sizing::absolute ? size->times(map.scale) : *size);
  }
}

void Column::add(const Column& cells) {
  if (!fault.empty() || !cells.fault.empty()) {
    place = fault.empty() ? cells.place : place;
    fault = fault.empty() ? cells.fault : fault;
    values.resize(values.size() + cells.values.size(), no_value);
    sizes.clear();
    return;
  }
  if (cells.sizing != sizing) {
    refuse("its uncertainties are stated in different ways; enter the figures by hand");
  }
  size_fault = size_fault.empty() ? cells.size_fault : size_fault;
  for (std::size_t i = 0; i < cells.values.size(); ++i) {
    add(cells.values[i], cells.unit,
        cells.sizes.empty() ? std::nullopt : std::optional(cells.sizes[i]));
  }
}

const Column* Table::find(Role role) const {
  const auto found = std::ranges::find(columns, role, &Column::role);
  return found == columns.end() ? nullptr : &*found;
}

const Column* Table::nominal() const {
  const auto found = std::ranges::find_if(columns, &Column::is_nominal);
  return found == columns.end() ? nullptr : &*found;
}

const Column* Table::faulty() const {
  const auto found =
      std::ranges::find_if(columns, [](const Column& one) { return !one.fault.empty(); });
  return found == columns.end() ? nullptr : &*found;
}

bool Table::is_labelled() const {
  int roles = 0;
  for (const Role role : {Role::reference, Role::indication, Role::error}) {
    const auto count = std::ranges::count(columns, role, &Column::role);
    roles += count > 1 ? -3 : static_cast<int>(count);
  }
  return roles >= 2;
}

const Column& Table::column(std::size_t chosen) const {
  if (chosen < 1 || chosen > columns.size()) {
    refuse("it has no column {}; choose among {}", chosen, list_columns());
  }
  return columns[chosen - 1];
}

std::string Table::describe(const Column& one) const {
  std::string title = one.name.empty() ? heading(one) : one.name;
  title = title.empty() ? one.labels : title;
  return fmt::format("{}{}{}", &one - columns.data() + 1,
                     title.empty() ? "" : " " + text::quote(title),
                     one.unit.empty() ? "" : " in " + one.unit);
}

std::string Table::list_columns() const {
  return text::list(transformed(columns, [&](const Column& one) { return describe(one); }));
}

std::string heading(const Column& column) {
  constexpr std::array roles{"", "referenceValue", "measuredValue", "measurementError"};
  return column.role != Role::none ? roles.at(static_cast<std::size_t>(column.role)) : column.name;
}

void require_rows(const Column& column, std::size_t rows) {
  if (column.values.size() != rows ||
      std::ranges::any_of(column.values, [](double x) { return std::isnan(x); })) {
    refuse(
        "the column {} does not have a number for each of the {} rows; ask the laboratory for a "
        "whole certificate",
        text::quote(column.name.empty() ? heading(column) : column.name), rows);
  }
}

}  // namespace leafwise::teds::dcc
