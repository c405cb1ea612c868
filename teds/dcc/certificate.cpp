#include "teds/dcc/certificate.hpp"

#include <algorithm>
#include <utility>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "leafwise/result.hpp"
#include "teds/dcc/lists.hpp"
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

bool is_of_measure(const Element& element) {
  return has_label(element, "mass_conventionalMass") || has_label(element, "mass_mass");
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
  try {
    column = read_numbers(quantity, role_of(quantity));
  } catch (const Refusal& refusal) {
    column = {.place = quantity.place, .role = role_of(quantity), .values = {no_value}};
    column->fault =
        fmt::format("quantity{}: {}", name.empty() ? "" : " " + text::quote(name), refusal.what());
  }
  if (column && !column->odd_unit.empty()) {
    diagnostics.warning(
        column->place, "dialect",
        fmt::format("the unit {} lacks its backslash, and is read as {}; check that",
                    text::quote(column->odd_unit), text::quote(column->unit)));
  }
  if (column) {
    column->name = name.empty() ? quantity.get("id") : name;
    column->labels = quantity.get("refType");
    column->is_nominal = has_label(quantity, "basic_nominalValue");
  }
  return column;
}

/// `holder` is a `data` or a `list`. Conditions and metadata hold tables too, and are left alone.
std::vector<Table> read_tables(const Element& holder, Table table, Diagnostics& diagnostics) {
  const std::string name = text_at(holder, "name");
  table.place = holder.place;
  table.name += name.empty() ? "" : ", " + name;
  table.is_superseded = table.is_superseded || is_superseded(holder);
  table.is_of_measure = table.is_of_measure || is_of_measure(holder);
  std::vector<List> inner;
  for (const Element* list : all(holder, "list")) {
    for (Table& found : read_tables(*list, table, diagnostics)) {
      inner.push_back({std::move(found), text_at(*list, "name"), role_of(*list)});
    }
  }
  std::vector<Table> tables = join_lists(inner, table);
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
    tables.insert(tables.begin(), std::move(table));
  }
  return tables;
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
    if (text::trim(element->text).empty()) {
      continue;
    }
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
  for (const Element* item : all(data, "items/item")) {
    certificate.items.push_back({item->get("id"), text_at(*item, "name"),
                                 text_at(*item, "manufacturer/name"), text_at(*item, "model"),
                                 serial_of(*item)});
  }
  for (const Element* statement : all(data, "statements/statement")) {
    if (has_label(*statement, "basic_recalibration")) {
      certificate.due = date_at(*statement, "date", diagnostics);
    }
    for (const Element* quantity : all(*statement, "data/quantity")) {
      for (const char* end : {"basic_validityRangeMin", "basic_validityRangeMax"}) {
        if (auto limit =
                has_label(*quantity, end) ? read_column(*quantity, diagnostics) : std::nullopt) {
          if (!limit->fault.empty()) {
            diagnostics.error(limit->place, "bad-value", limit->fault);
            continue;
          }
          limit->name = end + std::string_view("basic_").size();
          certificate.validity.push_back(std::move(*limit));
        }
      }
    }
  }
}

void add_column(const Column& column, const std::string& section, std::size_t number,
                std::vector<Field>& list) {
  const std::string name = heading(column);
  for (std::size_t i = 0; i < column.values.size() && column.fault.empty(); ++i) {
    const std::string index = column.values.size() > 1 ? fmt::format("[{}]", i + 1) : "";
    list.push_back({section, name + index, column.values[i], column.unit,
                    i == 0 ? fmt::format("column {}", number) : ""});
    if (!column.sizes.empty()) {
      const Size& size = column.sizes[i];
      const bool has_k = column.sizing != Sizing::relative_without_k;
      const bool is_absolute = column.sizing == Sizing::absolute;
      list.push_back({section, fmt::format("{}({}{})", is_absolute ? "U" : "Urel", name, index),
                      text::number(text::show(size.u() * (has_k ? size.bound_factor() : 1))),
                      is_absolute ? column.unit : "",
                      has_k ? "k = " + text::show(size.bound_factor(), 4) : "k is not stated"});
    }
  }
}

}  // namespace

Item Certificate::item_of(const Table& table) const {
  const auto found = std::ranges::find_first_of(items, table.references, {}, &Item::id);
  if (found != items.end()) {
    return *found;
  }
  return items.empty() ? Item() : items.front();
}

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
  std::size_t number = 1;
  for (const Element* group : all(root, "measurementResults/measurementResult")) {
    for (const Element* result : all(*group, "results/result")) {
      const std::string name = text_at(*result, "name");
      const Table blank{result->place, name.empty() ? text_at(*group, "name") : name,
                        is_superseded(*group) || is_superseded(*result), is_of_measure(*result),
                        text::words(result->get("refId") + " " + group->get("refId"))};
      if (result->child("data") == nullptr) {
        diagnostics.warning(result->place, "missing-field",
                            "this result has no data element, so nothing of it is read; ask the "
                            "laboratory for a certificate that follows the schema");
      }
      for (const Element* data : all(*result, "data")) {
        for (Table& table : read_tables(*data, blank, diagnostics)) {
          table.number = std::exchange(number, number + table.span);
          certificate.tables.push_back(std::move(table));
        }
      }
    }
  }
  return certificate;
}

std::vector<Field> fields(const Certificate& certificate) {
  std::vector<Field> list;
  const Item item = certificate.item_of({});
  const auto date = [](std::optional<Time> time) { return time ? text::iso_date(*time) : ""; };
  for (const auto& [name, value] : {std::pair("schemaVersion", certificate.version),
                                    {"uniqueIdentifier", certificate.number},
                                    {"calibrationLaboratory", certificate.laboratory},
                                    {"item", item.name},
                                    {"manufacturer", item.manufacturer},
                                    {"model", item.model},
                                    {"serial", item.serial},
                                    {"endPerformanceDate", date(certificate.date)},
                                    {"recalibration", date(certificate.due)}}) {
    if (!value.empty()) {
      list.push_back({"Certificate", name, value});
    }
  }
  for (const Column& limit : certificate.validity) {
    list.push_back({"Certificate", limit.name, limit.values.front(), limit.unit});
  }
  for (const Table& table : certificate.tables) {
    const std::string section = fmt::format("Table {}: {}{}", table.number, table.name,
                                            table.is_superseded ? " (before adjustment)" : "");
    for (std::size_t c = 0; c < table.columns.size(); ++c) {
      add_column(table.columns[c], section, c + 1, list);
    }
  }
  return list;
}

}  // namespace leafwise::teds::dcc
