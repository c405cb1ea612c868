#include "teds/dcc/measure.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/units/unit.hpp"
#include "teds/dcc/points.hpp"

namespace leafwise::teds::dcc {
namespace {

/// The only measured value of a table without a reference, or null.
const Column* measured_alone(const Table& table) {
  return table.find(Role::reference) == nullptr &&
                 std::ranges::count(table.columns, Role::indication, &Column::role) == 1
             ? table.find(Role::indication)
             : nullptr;
}

bool is_deviation_from_nominal(const Column& error, const Column& measured, const Column& nominal) {
  const Unit own = parse_unit(error.unit);
  const Unit unit = parse_unit(measured.unit);
  const double value = measured.si_values().front();
  const double deviation = std::abs(value - nominal.si_values().front());
  const double stated =
      std::abs(error.si_values().front() * (same_dimension(own, unit) ? 1 : value));
  const double u = measured.size_at(0).u() * unit.scale;
  return std::abs(deviation - stated) <= (2 * u) + (deviation / 10);
}

bool holds_any(const std::string& name, std::initializer_list<const char*> parts) {
  const std::string lower = text::lower(name);
  return std::ranges::any_of(
      parts, [&](const char* part) { return lower.find(part) != std::string::npos; });
}

bool looks_nominal(const Column& column) {
  return !column.is_sized() && std::ranges::all_of(column.values, [](double value) {
    return text::show(value, 4) == text::show(value, 12);
  });
}

/// A deviation from an exact nominal value has the uncertainty of the value itself.
std::optional<Size> size_of_deviation(const Table& table, const Column& column, std::size_t row) {
  const Column* error = table.find(Role::error);
  if (column.role != Role::indication || error == nullptr || !error->is_sized() ||
      error->values.size() != column.values.size()) {
    return std::nullopt;
  }
  const Unit own = parse_unit(error->unit);
  const Unit unit = parse_unit(column.unit);
  if (error->sizing != Sizing::absolute) {
    return error->sizes[row].times(std::abs(column.values[row]));
  }
  if (same_dimension(own, unit)) {
    return error->size_at(row).times(scale_between(own, unit));
  }
  return is_dimensionless(own)
             ? std::optional(error->size_at(row).times(own.scale * std::abs(column.values[row])))
             : std::nullopt;
}

}  // namespace

bool is_measure(const Table& table) {
  const Column* measured = measured_alone(table);
  if (measured == nullptr || table.is_of_measure) {
    return measured != nullptr;
  }
  if (measured->values.size() != 1 || measured->sizes.empty()) {
    return false;
  }
  const Column* error = table.find(Role::error);
  return error == nullptr || (table.nominal() != nullptr &&
                              is_deviation_from_nominal(*error, *measured, *table.nominal()));
}

bool is_named_as_measure(const std::string& item) {
  static const std::set<std::string> nouns{
      "block",  "blocks",   "calibrator", "capacitor", "decade",   "inductor",
      "normal", "padrão",   "patrón",     "pesa",      "resistor", "shunt",
      "source", "standard", "weight",     "weights",   "étalon"};
  return holds_any(item, {"endmaß", "gewicht"}) ||
         std::ranges::any_of(text::words(text::lower(item)),
                             [](const std::string& word) { return nouns.contains(word); });
}

bool could_be_deviation(const Table& table, const Column& column) {
  if (holds_any(column.name + " " + column.labels,
                {"deviation", "error", "correction", "abweichung", "korrektion"})) {
    return true;
  }
  const Column* nominal = table.nominal();
  return nominal != nullptr && same_dimension(parse_unit(nominal->unit), parse_unit(column.unit)) &&
         std::abs(column.si_values().front()) < std::abs(nominal->si_values().front()) / 10;
}

bool could_be_measure(const Table& table, const std::string& item) {
  // Some laboratories label a standard's nominal values as the reference. The numbers are then
  // those of a meter on a calibrator, and only the item's name hints at the difference.
  const Column* reference = table.find(Role::reference);
  if (is_named_as_measure(item) && (reference == nullptr || looks_nominal(*reference))) {
    return true;
  }
  const Column* measured = measured_alone(table);
  if (measured == nullptr) {
    return false;
  }
  const bool has_nominal = table.nominal() != nullptr;
  return measured->values.size() == 1 ? has_nominal || measured->is_sized()
                                      : has_nominal && measured->is_sized();
}

const Column* value_column(const Table& table) {
  if (is_measure(table)) {
    return table.find(Role::indication);
  }
  const auto sized = std::ranges::find_if(table.columns, &Column::is_sized);
  const bool is_clear = std::ranges::count_if(table.columns, &Column::is_sized) == 1 &&
                        sized->values.size() == 1 && sized->role != Role::error;
  return is_clear ? &*sized : nullptr;
}

Coefficient certified_value(const Table& table, const Column& column,
                            std::optional<std::size_t> row) {
  const std::size_t rows = column.values.size();
  if (row ? *row < 1 || *row > rows : rows > 1) {
    refuse("column {} has {}; choose one with --row N, or row=\"N\" in an Import",
           table.describe(column), text::count(rows, "row"));
  }
  const std::size_t at = row.value_or(1) - 1;
  if (std::isnan(column.values[at])) {
    refuse("column {} has no number there; ask the laboratory for a whole certificate",
           table.describe(column));
  }
  std::optional<Size> size = size_of_deviation(table, column, at);
  if (column.is_sized() && (!size || size->u() <= column.size_at(at).u() * (1 + 1e-9))) {
    size = column.size_at(at);
  }
  if (!size) {
    refuse("column {}: {}", table.describe(column), no_uncertainty);
  }
  return {certified_name, column.values[at], column.unit, 0, size};
}

}  // namespace leafwise::teds::dcc
