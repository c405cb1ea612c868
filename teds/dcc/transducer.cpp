#include "teds/dcc/transducer.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/units/unit.hpp"
#include "teds/dcc/curve.hpp"
#include "teds/dcc/measure.hpp"
#include "teds/dcc/points.hpp"

namespace leafwise::teds::dcc {
namespace {

constexpr const char* choose_pair =
    R"(--indicated N --reference N, or indicated="N" reference="N" in an Import)";
constexpr const char* choose_value = R"(--column N, or column="N" in an Import)";

/// The tables of a set of weights all have one name, and differ in their values.
std::string summary(const Table& table) {
  if (table.faulty() != nullptr) {
    return "unreadable";
  }
  const Column* column = value_column(table);
  return column != nullptr && column->values.size() == 1
             ? text::with_unit(text::show(column->values.front()), column->unit)
             : text::count(table.columns.front().values.size(), "row");
}

std::string list_tables(const Certificate& certificate) {
  return text::list(transformed(certificate.tables, [](const Table& table) {
    return fmt::format("{} {} ({}{})", table.number, text::quote(table.name), summary(table),
                       table.is_superseded ? ", before adjustment" : "");
  }));
}

/// An instrument's table comes before the single values that may stand beside it.
std::vector<const Table*> fitting_tables(const Certificate& certificate) {
  std::vector<const Table*> instruments;
  std::vector<const Table*> others;
  for (const Table& table : certificate.tables) {
    if (table.is_superseded) {
      continue;
    }
    if (table.is_labelled() && (table.faulty() != nullptr || !is_measure(table))) {
      instruments.push_back(&table);
    } else if (certificate.tables.size() == 1 || table.faulty() != nullptr ||
               std::ranges::any_of(table.columns, &Column::is_sized)) {
      others.push_back(&table);
    }
  }
  return instruments.empty() ? others : instruments;
}

/// A value without a label may be a rating or a condition, unless it is all that there is.
bool needs_no_choice(const Table& table, const Certificate& certificate) {
  return certificate.tables.size() == 1 || table.is_labelled() || is_measure(table) ||
         value_column(table) == nullptr;
}

const Table& choose_table(const Certificate& certificate, const Selection& selection) {
  const auto& tables = certificate.tables;
  if (tables.empty()) {
    refuse(
        "the certificate has no table of numbers in measurementResult/results/result/data, where "
        "the "
        "schema puts them; enter its figures by hand");
  }
  // There is nothing to choose, and the first tells its fault.
  if (!selection.table && std::ranges::all_of(tables, &Table::faulty)) {
    return tables.front();
  }
  const auto fitting = fitting_tables(certificate);
  std::string cause =
      fitting.size() > 1 ? "several tables fit" : "no table is labelled as the present calibration";
  if (const auto chosen = selection.table) {
    if (const auto found = std::ranges::find(tables, *chosen, &Table::number);
        found != tables.end()) {
      return *found;
    }
    cause = fmt::format("there is no table {}", *chosen);
  } else if (tables.size() == 1 && selection != Selection()) {
    return tables.front();
  } else if (fitting.size() == 1 && needs_no_choice(*fitting.front(), certificate)) {
    return *fitting.front();
  }
  refuse("{}; choose one with --table N, or table=\"N\" in an Import: {}", cause,
         list_tables(certificate));
}

Roles labelled_roles(const Table& table) {
  return {table.find(Role::reference), table.find(Role::indication), table.find(Role::error)};
}

class TableReader {
 public:
  TableReader(Table table, const Selection& selection, Diagnostics& diagnostics)
      : table_(std::move(table)), selection_(selection), diagnostics_(diagnostics) {}

  void read(const Item& item, bool is_read, Transducer& transducer) {
    if (const Column* column = table_.faulty()) {
      refuse("line {}: {}", column->place.line, column->fault);
    }
    const bool has_pair = selection_.indicated || selection_.reference;
    const bool has_cell = selection_.column || selection_.row;
    if (has_pair && has_cell) {
      refuse("column and row choose one value, and indicated and reference a correction; keep one");
    }
    if (table_.is_superseded) {
      warn(
          "implausible",
          "this table was taken before an adjustment; it holds only for readings from before then");
    }
    settle_coverage();
    if (has_pair) {
      take_points(chosen_roles(), transducer);
      check_pair(transducer);
    } else if (has_cell || !table_.is_labelled()) {
      take_value(transducer);
    } else {
      take_labelled(item, is_read, transducer);
    }
  }

 private:
  void take_labelled(const Item& item, bool is_read, Transducer& transducer) {
    const bool fits_measure = is_measure(table_);
    const bool is_sure = fits_measure && (table_.is_of_measure || is_named_as_measure(item.name));
    if (fits_measure && !is_read) {
      take_value(transducer);
      if (!is_sure) {
        doubt(transducer,
              fmt::format("the certificate's measured value is taken for the true value of a "
                          "measure, but may be an instrument's indication; confirm it with {}, or "
                          "choose the instrument's columns with {}",
                          choose_value, choose_pair));
      }
      return;
    }
    take_points(labelled_roles(table_), transducer);
    if (is_sure) {
      for (Point& point : transducer.points) {
        std::swap(point.indicated, point.reference);
      }
      doubt(transducer,
            "the certificate states the value of a measure, so the channel's reading is taken for "
            "its nominal value; give the measure a channel that reads nothing");
    } else if (!transducer.raw_unit && could_be_measure(table_, item.name)) {
      doubt(transducer,
            fmt::format("the certificate's measured value is taken for an instrument's indication, "
                        "but may be the true value of a measure or a source, which reverses the "
                        "correction; choose that value with {}, or confirm or exchange the columns "
                        "with {}",
                        choose_value, choose_pair));
    }
  }

  void doubt(Transducer& transducer, const std::string& message, const char* code = "doubtful") {
    transducer.doubt += (transducer.doubt.empty() ? "" : "; also, ") + message;
    warn(code, message);
  }

  void warn(const char* code, std::string message) {
    diagnostics_.warning(table_.place, code, std::move(message));
  }

  /// Without a k the figure counts as a standard uncertainty, which is never too small.
  void settle_coverage() {
    const auto lacks_k = [](const Column& one) { return one.sizing == Sizing::relative_without_k; };
    const auto k = selection_.k;
    if (k && (*k < 1 || !std::isfinite(*k))) {
      refuse("k = {} is no coverage factor; give the certificate's, such as 2", text::show(*k));
    }
    if (k && std::ranges::none_of(table_.columns, lacks_k)) {
      refuse("none of its uncertainties lacks a coverage factor; leave k out");
    }
    for (Column& column : table_.columns) {
      if (k && lacks_k(column)) {
        column.sizes =
            transformed(column.sizes, [&](const Size& one) { return Size::expanded(one.u(), *k); });
        column.sizing = Sizing::relative;
      }
    }
  }

  void tell_coverage(const Column& column) {
    if (column.sizing == Sizing::relative_without_k) {
      diagnostics_.warning(column.place, "doubtful",
                           "the relativeUncertainty states no coverage factor, and is taken as a "
                           "standard uncertainty; if the certificate says that it is expanded, "
                           R"(give --k 2, or k="2" in an Import)");
    }
  }

  void take_value(Transducer& transducer) {
    const Column* column =
        selection_.column ? &table_.column(*selection_.column) : value_column(table_);
    if (column == nullptr) {
      refuse_unlabelled();
    }
    const Coefficient value = certified_value(table_, *column, selection_.row);
    if (value.size && value.size->u() == 0) {
      warn("no-uncertainty", "the value's uncertainty is 0; ask the laboratory for the true one");
    }
    if (!selection_.column && could_be_deviation(table_, *column)) {
      doubt(transducer,
            fmt::format("column {} of the certificate is taken for the value, but may be its "
                        "deviation from the nominal value; confirm it with {}, and add any nominal "
                        "value to the name {} in a Conversion",
                        table_.describe(*column), choose_value, certified_name));
    }
    tell_coverage(*column);
    if (const Column* error = table_.find(Role::error); error != nullptr && !column->is_sized()) {
      tell_coverage(*error);
    }
    transducer.unit = value.unit;
    transducer.coefficients.push_back(value);
    transducer.conversion = value.name;
  }

  [[noreturn]] void refuse_unlabelled() const {
    if (std::ranges::none_of(table_.columns, &Column::is_sized)) {
      throw Refusal(no_uncertainty);
    }
    const std::string value = fmt::format("a single value with {}", choose_value);
    const std::string pair = fmt::format("an instrument's two columns with {}", choose_pair);
    const bool is_row = table_.columns.front().values.size() == 1;
    refuse("its labels do not say which of its columns to take, of {}; choose {}; or else {}",
           table_.list_columns(), is_row ? value : pair, is_row ? pair : value);
  }

  [[nodiscard]] Roles chosen_roles() const {
    Roles roles = labelled_roles(table_);
    roles.reference =
        selection_.reference ? &table_.column(*selection_.reference) : roles.reference;
    roles.indication =
        selection_.indicated ? &table_.column(*selection_.indicated) : roles.indication;
    // An error that may belong to other columns, or have the other sign, is told by its numbers.
    if (std::ranges::count(table_.columns, Role::error, &Column::role) > 1 ||
        (roles.reference != nullptr && roles.reference->role == Role::indication)) {
      roles.error = nullptr;
    }
    const bool lacks_one = roles.reference == nullptr || roles.indication == nullptr;
    if (roles.reference == roles.indication || (lacks_one && roles.error == nullptr)) {
      refuse("a correction needs two columns; give both {}", choose_pair);
    }
    for (const Column* column : {roles.reference, roles.indication}) {
      if (column != nullptr && column->role == Role::error) {
        refuse("column {} holds errors; choose the indication and the reference among {}",
               table_.describe(*column), table_.list_columns());
      }
    }
    return roles;
  }

  void take_points(const Roles& roles, Transducer& transducer) {
    std::vector<const Column*> unused;
    if (is_curve(roles)) {
      take_curve(roles, transducer);
      for (const Column& column : table_.columns) {
        if (column.is_sized() && &column != roles.reference && &column != roles.indication &&
            &column != roles.error) {
          unused.push_back(&column);
        }
      }
    } else {
      Correction correction = read_correction(table_, roles);
      transducer.unit = correction.unit;
      transducer.points = std::move(correction.points);
      unused = correction.unused;
    }
    for (const Column* column : unused) {
      doubt(
          transducer,
          fmt::format("the uncertainty of the certificate's column {} is not used, since it is "
                      "not known what that column is; if it belongs to the points, add an Accuracy",
                      table_.describe(*column)),
          "unused");
    }
    const bool is_errors = roles.error != nullptr && roles.error->is_sized() && !is_curve(roles);
    for (const Column& column : table_.columns) {
      if (is_errors ? &column == roles.error : std::ranges::count(unused, &column) == 0) {
        tell_coverage(column);
      }
    }
    const std::size_t rows = transducer.points.size();
    transducer.points = without_repeats(std::move(transducer.points));
    if (transducer.points.size() < rows) {
      warn("repeated-point",
           "rows that repeat a point are averaged, and their spread is added to its uncertainty");
    }
  }

  /// Any two columns make points, but few instruments are off by half.
  void check_pair(const Transducer& transducer) {
    const Unit unit = parse_unit(transducer.unit.value_or(""));
    double reach = 0;
    for (const Point& point : transducer.points) {
      reach = std::max(reach, std::abs(point.indicated + (unit.offset / unit.scale)));
    }
    const auto far = std::ranges::find_if(transducer.points, [&](const Point& point) {
      return std::abs(point.indicated - point.reference) > reach / 2;
    });
    if (far != transducer.points.end()) {
      warn("implausible",
           fmt::format("an indication of {} would be corrected to {}; check that these columns are "
                       "the indication and its reference",
                       text::show(far->indicated, 6),
                       text::with_unit(text::show(far->reference, 6), unit.name)));
    }
  }

  Table table_;
  const Selection& selection_;
  Diagnostics& diagnostics_;
};

/// Outside its points a calibration warns anyway, so only a limit well inside them is taken.
void take_validity(const Certificate& certificate, Transducer& transducer) {
  const Unit unit = parse_unit(transducer.unit.value_or(""));
  const double first = transducer.points.front().reference;
  const double last = transducer.points.back().reference;
  for (const Column& limit : certificate.validity) {
    const Unit own = parse_unit(limit.unit);
    const double value =
        same_dimension(own, unit) ? conversion(own, unit, 1)(limit.values.front()) : first;
    if (value > first + ((last - first) / 100) && value < last - ((last - first) / 100)) {
      (limit.name.ends_with("Min") ? transducer.low : transducer.high) = value;
      transducer.used.insert(limit.name);
    }
  }
}

}  // namespace

bool has_readings(const Element& channel) {
  if (const Element* conversion = channel.child("Conversion")) {
    return conversion->get("expression").find(certified_name) == std::string::npos;
  }
  return channel.child("Source") != nullptr || channel.child("Input") != nullptr;
}

void check_errors(const Table& table, Diagnostics& diagnostics) {
  try {
    if (table.is_labelled() && !is_measure(table)) {
      read_correction(table, labelled_roles(table));
    }
  } catch (const Contradiction& contradiction) {
    diagnostics.error(table.place, "bad-value", contradiction.what());
  } catch (const Refusal&) {  // NOLINT(bugprone-empty-catch): it may be sound, and no correction.
  }
}

Transducer describe(const Certificate& certificate, const Selection& selection, bool is_read,
                    Diagnostics& diagnostics) {
  const Table& table = choose_table(certificate, selection);
  const Item item = certificate.item_of(table);
  Transducer transducer{.manufacturer = item.manufacturer,
                        .model = item.model,
                        .serial = item.serial,
                        .date = certificate.date,
                        .due = certificate.due,
                        .certificate = certificate.number,
                        .used = {"schemaVersion", "uniqueIdentifier", "manufacturer", "model",
                                 "serial", "endPerformanceDate", "recalibration"}};
  transducer.used.insert(fmt::format("Table {}", table.number));
  about(fmt::format("table {} on line {}", table.number, table.place.line),
        [&] { TableReader(table, selection, diagnostics).read(item, is_read, transducer); });
  if (!transducer.points.empty()) {
    take_validity(certificate, transducer);
  }
  return transducer;
}

}  // namespace leafwise::teds::dcc
