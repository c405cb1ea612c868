#include "teds/dcc/certificate.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "teds/dcc/quantity.hpp"

namespace leafwise::teds::dcc {
namespace {

using Elements = std::vector<const Element*>;

/// All elements at a path such as "items/item".
Elements all(const Element& from, const std::string& path) {
  Elements found{&from};
  for (const std::string& name : text::words(text::replace_all(path, "/", " "))) {
    Elements next;
    for (const Element* parent : found) {
      std::ranges::copy(children_named(*parent, name), std::back_inserter(next));
    }
    found = std::move(next);
  }
  return found;
}

/// In English if there is a choice of languages.
std::string text_at(const Element& from, const std::string& path) {
  const Elements found = all(from, path);
  if (found.empty()) {
    return "";
  }
  const Elements contents = all(*found.front(), "content");
  const auto english =
      std::ranges::find_if(contents, [](const Element* one) { return one->get("lang") == "en"; });
  const Element* first = contents.empty() ? found.front() : contents.front();
  return text::join(text::words((english != contents.end() ? *english : first)->text), " ");
}

bool has_label(const Element& element, const char* label) {
  return std::ranges::count(text::words(element.get("refType")), label) > 0;
}

Role role_of(const Element& quantity) {
  if (has_label(quantity, "basic_measurementError")) {
    return Role::error;
  }
  if (has_label(quantity, "basic_referenceValue")) {
    return Role::reference;
  }
  return has_label(quantity, "basic_measuredValue") ? Role::indication : Role::none;
}

bool says_before(const std::string& words) {
  const std::string joined = text::replace_all(text::lower(words), " ", "");
  return joined.find("beforeadjust") != std::string::npos ||
         joined.find("beforerepair") != std::string::npos;
}

/// A condition that holds a table of its own speaks of that table, not of the results beside it.
bool is_superseded(const Element& element) {
  bool before = says_before(element.get("refType") + text_at(element, "name"));
  for (const Element* condition : all(element, "influenceConditions/influenceCondition")) {
    const std::string status = text_at(*condition, "status") + text_at(*condition, "state");
    if (status.starts_with("after")) {
      return false;
    }
    const Elements inside = all(*condition, "data/list/quantity");
    before = before || (says_before(status) && std::ranges::all_of(inside, [](const Element* one) {
                          return role_of(*one) == Role::none;
                        }));
  }
  return before;
}

std::optional<Column> read_column(const Element& quantity, Diagnostics& diagnostics) {
  std::optional<Column> column;
  const std::string name = text_at(quantity, "name");
  diagnostics.attempt(quantity.place, "bad-value", "quantity " + text::quote(name),
                      [&] { column = read_numbers(quantity, role_of(quantity)); });
  if (column) {
    column->name = name.empty() ? quantity.get("id") : name;
    column->has_relative_size = quantity.child("relativeUncertainty") != nullptr;
  }
  return column;
}

/// Lists of single values that are all alike are the rows of one table.
bool join_rows(const std::vector<Table>& rows, Table& table) {
  const auto is_alike = [&](const Table& row) {
    return row.is_superseded == rows.front().is_superseded &&
           std::ranges::equal(row.columns, rows.front().columns,
                              [](const Column& a, const Column& b) {
                                return a.values.size() == 1 && a.role == b.role &&
                                       (a.role != Role::none || a.name == b.name);
                              });
  };
  if (rows.size() < 2 || !std::ranges::all_of(rows, is_alike)) {
    return false;
  }
  table.columns = rows.front().columns;
  table.is_superseded = rows.front().is_superseded;
  try {
    for (const Table& row : std::span(rows).subspan(1)) {
      for (std::size_t i = 0; i < row.columns.size(); ++i) {
        const Column& cell = row.columns[i];
        add_value(table.columns[i], cell.values[0], cell.unit,
                  cell.sizes.empty() ? std::nullopt : std::optional(cell.sizes[0]));
      }
    }
  } catch (const Refusal&) {
    return false;
  }
  return true;
}

/// `holder` is a `data` or a `list`. Conditions and metadata hold tables too, and are left alone.
void add_tables(const Element& holder, Table table, std::vector<Table>& tables,
                Diagnostics& diagnostics) {
  const std::string name = text_at(holder, "name");
  table.place = holder.place;
  table.name += name.empty() ? "" : ", " + name;
  table.is_superseded = table.is_superseded || is_superseded(holder);
  std::vector<Table> inner;
  for (const Element* list : all(holder, "list")) {
    add_tables(*list, table, inner, diagnostics);
  }
  Table rows = table;
  std::vector<Column> old;
  for (const Element* quantity : all(holder, "quantity")) {
    if (auto found = read_column(*quantity, diagnostics)) {
      (is_superseded(*quantity) ? old : table.columns).push_back(std::move(*found));
    }
  }
  // Old columns give way to present ones of their roles. Without those, the whole table is old.
  if (!std::ranges::all_of(old, [&](const Column& one) {
        return std::ranges::count(table.columns, one.role, &Column::role) > 0;
      })) {
    table.columns.insert(table.columns.end(), old.begin(), old.end());
    table.is_superseded = true;
  }
  if (!table.columns.empty()) {
    tables.push_back(std::move(table));
  }
  if (join_rows(inner, rows)) {
    inner = {rows};
  }
  tables.insert(tables.end(), inner.begin(), inner.end());
}

std::string serial_of(const Element& item) {
  std::string serial;
  for (const Element* one : all(item, "identifications/identification")) {
    if (has_label(*one, "basic_serialNo") ||
        (serial.empty() && text_at(*one, "issuer") == "manufacturer")) {
      serial = text_at(*one, "value");
    }
  }
  return serial;
}

std::optional<Time> date_at(const Element& from, const std::string& path,
                            Diagnostics& diagnostics) {
  std::optional<Time> date;
  for (const Element* element : all(from, path)) {
    // A date may end in a zone.
    diagnostics.attempt(element->place, "bad-value", element->name,
                        [&] { date = text::date(text::trim(element->text).substr(0, 10)); });
  }
  return date;
}

void read_administration(const Element& data, Certificate& certificate, Diagnostics& diagnostics) {
  certificate.number = text_at(data, "coreData/uniqueIdentifier");
  certificate.laboratory = text_at(data, "calibrationLaboratory/contact/name");
  certificate.date = date_at(data, "coreData/endPerformanceDate", diagnostics);
  certificate.date = certificate.date ? certificate.date
                                      : date_at(data, "coreData/beginPerformanceDate", diagnostics);
  if (const Elements items = all(data, "items/item"); !items.empty()) {
    certificate.item = text_at(*items.front(), "name");
    certificate.manufacturer = text_at(*items.front(), "manufacturer/name");
    certificate.model = text_at(*items.front(), "model");
    certificate.serial = serial_of(*items.front());
  }
  for (const Element* statement : all(data, "statements/statement")) {
    if (has_label(*statement, "basic_recalibration")) {
      certificate.due = date_at(*statement, "date", diagnostics);
    }
    for (const Element* quantity : all(*statement, "data/quantity")) {
      for (const char* end : {"basic_validityRangeMin", "basic_validityRangeMax"}) {
        if (auto limit =
                has_label(*quantity, end) ? read_column(*quantity, diagnostics) : std::nullopt) {
          limit->name = end + std::string_view("basic_").size();
          certificate.validity.push_back(std::move(*limit));
        }
      }
    }
  }
}

void add_column(const Column& column, const std::string& section, std::size_t number,
                std::vector<Field>& list) {
  constexpr std::array roles{"", "referenceValue", "measuredValue", "measurementError"};
  const std::string name =
      column.role != Role::none ? roles.at(static_cast<std::size_t>(column.role)) : column.name;
  for (std::size_t i = 0; i < column.values.size(); ++i) {
    const std::string index = column.values.size() > 1 ? fmt::format("[{}]", i + 1) : "";
    list.push_back({section, name + index, column.values[i], column.unit,
                    i == 0 ? fmt::format("column {}", number) : ""});
    if (!column.sizes.empty()) {
      const Size& size = column.sizes[i];
      list.push_back({section, fmt::format("U({}{})", name, index),
                      text::number(text::show(size.u() * size.bound_factor())), column.unit,
                      fmt::format("k = {}", text::show(size.bound_factor(), 4))});
    }
  }
}

}  // namespace

bool is_certificate(const Element& root) {
  return text::equal_ignoring_case(root.name, "digitalCalibrationCertificate");
}

Certificate read_certificate(const Element& root, Diagnostics& diagnostics) {
  Certificate certificate{root.place, root.get("schemaVersion")};
  for (const Element* data : all(root, "administrativeData")) {
    read_administration(*data, certificate, diagnostics);
  }
  if (certificate.version < "2.4" || certificate.version >= "3.4") {
    diagnostics.warning(root.place, "unknown-version",
                        fmt::format("schemaVersion {} is outside 2.4 to 3.3; compare what is read "
                                    "with the printed certificate",
                                    text::quote(certificate.version)));
  }
  for (const Element* group : all(root, "measurementResults/measurementResult")) {
    for (const Element* result : all(*group, "results/result")) {
      const std::string name = text_at(*result, "name");
      const Table blank{result->place, name.empty() ? text_at(*group, "name") : name,
                        is_superseded(*group) || is_superseded(*result)};
      for (const Element* data : all(*result, "data")) {
        add_tables(*data, blank, certificate.tables, diagnostics);
      }
    }
  }
  return certificate;
}

std::vector<Field> fields(const Certificate& certificate) {
  std::vector<Field> list;
  const auto date = [](std::optional<Time> time) { return time ? text::iso_date(*time) : ""; };
  for (const auto& [name, value] : {std::pair("schemaVersion", certificate.version),
                                    {"uniqueIdentifier", certificate.number},
                                    {"calibrationLaboratory", certificate.laboratory},
                                    {"item", certificate.item},
                                    {"manufacturer", certificate.manufacturer},
                                    {"model", certificate.model},
                                    {"serial", certificate.serial},
                                    {"endPerformanceDate", date(certificate.date)},
                                    {"recalibration", date(certificate.due)}}) {
    if (!value.empty()) {
      list.push_back({"Certificate", name, value});
    }
  }
  for (const Column& limit : certificate.validity) {
    list.push_back({"Certificate", limit.name, limit.values.front(), limit.unit});
  }
  for (std::size_t t = 0; t < certificate.tables.size(); ++t) {
    const Table& table = certificate.tables[t];
    const std::string section = fmt::format("Table {}: {}{}", t + 1, table.name,
                                            table.is_superseded ? " (before adjustment)" : "");
    for (std::size_t c = 0; c < table.columns.size(); ++c) {
      add_column(table.columns[c], section, c + 1, list);
    }
  }
  return list;
}

}  // namespace leafwise::teds::dcc
