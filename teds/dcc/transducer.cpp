#include "teds/dcc/transducer.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>
#include <tuple>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/units/unit.hpp"

namespace leafwise::teds::dcc {
namespace {

const Column* column_of(const Table& table, Role role) {
  const auto found = std::ranges::find(table.columns, role, &Column::role);
  return found == table.columns.end() ? nullptr : &*found;
}

/// Two of the three labels, each once.
bool is_labelled(const Table& table) {
  int roles = 0;
  for (const Role role : {Role::reference, Role::indication, Role::error}) {
    const auto count = std::ranges::count(table.columns, role, &Column::role);
    roles += count > 1 ? -3 : static_cast<int>(count);
  }
  return roles >= 2;
}

std::string list_tables(const Certificate& certificate) {
  std::vector<std::string> names;
  names.reserve(certificate.tables.size());
  for (const Table& table : certificate.tables) {
    names.push_back(fmt::format("{} {} ({}{})", names.size() + 1, text::quote(table.name),
                                text::count(table.columns.front().values.size(), "row"),
                                table.is_superseded ? ", before adjustment" : ""));
  }
  return text::list(names);
}

const Table& choose_table(const Certificate& certificate, std::optional<std::size_t> chosen) {
  const auto& tables = certificate.tables;
  if (tables.empty()) {
    refuse("the certificate has no table of numbers; enter its figures by hand");
  }
  if (chosen && *chosen >= 1 && *chosen <= tables.size()) {
    return tables[*chosen - 1];
  }
  const auto fits = [](const Table& table) { return is_labelled(table) && !table.is_superseded; };
  const auto count = std::ranges::count_if(tables, fits);
  if (chosen || count != 1) {
    const std::string cause =
        count > 1 ? "several tables fit" : "no table is labelled as the present calibration";
    refuse("{}; choose one with --table N, or table=\"N\" in an Import: {}",
           chosen ? fmt::format("there is no table {}", *chosen) : cause, list_tables(certificate));
  }
  return *std::ranges::find_if(tables, fits);
}

struct Contradiction : Refusal {
  using Refusal::Refusal;
};

double u_of(const Point& point) {
  return point.size ? point.size->u() : 0;
}

/// A relative uncertainty says nothing at zero, so such a point takes the table's smallest.
void fill_zero_sizes(std::vector<Point>& points) {
  const auto least = std::ranges::min(
      points, {}, [](const Point& point) { return u_of(point) > 0 ? u_of(point) : HUGE_VAL; });
  if (u_of(least) == 0) {
    refuse("the table gives 0 for every uncertainty; ask the laboratory for the true ones");
  }
  for (Point& point : points) {
    point.size = u_of(point) > 0 ? point.size : least.size;
  }
}

/// Without the digits that a subtraction leaves.
double tidy(double value, double scale) {
  return std::abs(value) < 1e-14 * scale ? 0 : text::number(text::show(value, 14));
}

class Points {
 public:
  Points(const Column* reference, const Column* indication, const Column* error)
      : reference_(reference),
        indication_(indication),
        error_(error),
        base_(indication != nullptr ? *indication : *reference),
        unit_(parse_unit(base_.unit)) {
    for (const Column* column : {reference, indication, error}) {
      check(column);
    }
  }

  [[nodiscard]] const std::string& unit() const { return base_.unit; }

  [[nodiscard]] std::vector<Point> all() const {
    std::vector<Point> points;
    points.reserve(base_.values.size());
    for (std::size_t row = 0; row < base_.values.size(); ++row) {
      points.push_back(point(row));
    }
    check_sign();
    fill_zero_sizes(points);
    return points;
  }

 private:
  [[nodiscard]] bool is_relative(const Column& column) const {
    if (&column != error_ || !is_dimensionless(parse_unit(column.unit))) {
      return false;
    }
    const auto is_plain = [](const std::string& unit) {
      return unit.empty() || unit == "%" || unit == "ppm";
    };
    if (!is_dimensionless(unit_) || (column.unit == "%" && !is_plain(base_.unit))) {
      return true;
    }
    if (is_plain(column.unit) && column.unit != base_.unit) {
      refuse(
          "an error in {} beside values in {} could be relative or absolute; enter the points by "
          "hand",
          text::quote(column.unit), text::quote(base_.unit));
    }
    return false;
  }

  /// A correction that is labelled as an error can hide within the uncertainty of every row.
  void check_sign() const {
    if (reference_ == nullptr || indication_ == nullptr || error_ == nullptr) {
      return;
    }
    double as_error = 0;
    double as_correction = 0;
    for (std::size_t row = 0; row < base_.values.size(); ++row) {
      const double difference = base_.values[row] - value(*reference_, row);
      const double error = error_->values[row] * scale(*error_, row);
      as_error += std::abs(difference - error);
      as_correction += std::abs(difference + error);
    }
    if (as_correction < as_error / 4) {
      throw Contradiction(
          "its errors have the opposite sign to indication − reference; ask the laboratory which "
          "holds");
    }
  }

  void check(const Column* column) const {
    if (column == nullptr) {
      return;
    }
    if (!same_dimension(parse_unit(column->unit), unit_) && !is_relative(*column)) {
      refuse(
          "the table relates {} to {}, so it describes a curve and no correction; write a "
          "Conversion from the certificate's coefficients, and an Accuracy from its uncertainty",
          column->unit, base_.unit);
    }
    if (column->values.size() != base_.values.size() ||
        std::ranges::any_of(column->values, [](double x) { return std::isnan(x); })) {
      refuse(
          "the column {} does not have a number for each of the {} rows; ask the laboratory for a "
          "whole certificate",
          text::quote(column->name), base_.values.size());
    }
  }

  /// From the column's unit to that of the points, for a difference.
  [[nodiscard]] double scale(const Column& column, std::size_t row) const {
    const Unit own = parse_unit(column.unit);
    if (is_relative(column) && reference_ != nullptr) {
      return own.scale * value(*reference_, row);
    }
    // error = e·reference, and reference = indication / (1 + e).
    return is_relative(column)
               ? own.scale * base_.values[row] / (1 + (own.scale * column.values[row]))
               : scale_between(own, unit_);
  }

  [[nodiscard]] double value(const Column& column, std::size_t row) const {
    return conversion(parse_unit(column.unit), unit_, 1)(column.values[row]);
  }

  /// The error's, or else that of whichever columns have one.
  [[nodiscard]] Size size(std::size_t row) const {
    std::optional<Size> size;
    for (const Column* column : {error_, indication_, reference_}) {
      if (column != nullptr && column->sizes.empty() && column->has_relative_size) {
        refuse(
            "the column {} has only a relativeUncertainty, which is not read; enter the points by "
            "hand",
            text::quote(column->name));
      }
      if (column != nullptr && !column->sizes.empty()) {
        const Size own = column->sizes[row].times(std::abs(scale(*column, row)));
        size = size && size->u() > 0 ? size->times(std::hypot(1, own.u() / size->u())) : own;
        if (column == error_) {
          break;
        }
      }
    }
    if (!size) {
      refuse(
          "the table states no uncertainty, which is not the same as none; ask the laboratory for "
          "it");
    }
    return *size;
  }

  [[nodiscard]] Point point(std::size_t row) const {
    const Size u = size(row);
    const double error = error_ != nullptr ? error_->values[row] * scale(*error_, row) : 0;
    const double indicated = indication_ != nullptr ? base_.values[row] : base_.values[row] + error;
    double reference = reference_ != nullptr ? value(*reference_, row) : indicated - error;
    if (error_ != nullptr) {
      const double misfit = std::abs(indicated - reference - error);
      if (misfit > 2 * u.u() && misfit > std::abs(error) / 2) {
        throw Contradiction(fmt::format(
            "in row {} the error is {}, but indication − reference is {}; ask the laboratory which "
            "holds",
            row + 1, text::show(error, 6), text::show(indicated - reference, 6)));
      }
      // The error is stated with more digits than a display has.
      reference = indicated - error;
    }
    const double magnitude = std::abs(base_.values[row]) + std::abs(error);
    // A frequency may need every digit.
    return u.u() > 0 && u.u() < 1e-10 * magnitude
               ? Point{{}, indicated, reference, u}
               : Point{{}, tidy(indicated, magnitude), tidy(reference, magnitude), u};
  }

  const Column* reference_;
  const Column* indication_;
  const Column* error_;
  const Column& base_;
  Unit unit_;
};

Point merged(std::span<const Point> repeats) {
  Point mean{.size = std::ranges::max(repeats, {}, u_of).size};
  const auto correction = [](const Point& point) { return point.reference - point.indicated; };
  for (const Point& point : repeats) {
    mean.indicated += point.indicated / static_cast<double>(repeats.size());
    mean.reference += point.reference / static_cast<double>(repeats.size());
  }
  double spread = 0;
  for (const Point& point : repeats) {
    spread = std::max(spread, std::abs(correction(point) - correction(mean)));
  }
  if (mean.size && repeats.size() > 1) {
    const Size& widest = *mean.size;
    mean.size =
        Size::expanded(widest.bound_factor() * std::hypot(widest.u(), spread / std::numbers::sqrt3),
                       widest.bound_factor(), widest.distribution(), widest.dof());
  }
  return mean;
}

std::vector<Point> without_repeats(std::vector<Point> points) {
  std::ranges::stable_sort(points, {}, &Point::indicated);
  const double span = points.back().reference - points.front().reference;
  const auto differ = [&](const Point& a, const Point& b) {
    const double shown = b.indicated - a.indicated;
    const double real = span < 0 ? a.reference - b.reference : b.reference - a.reference;
    // A run that comes back seldom meets quite the same reference.
    const bool is_return = real < std::min(std::abs(span) / 100, shown / 4);
    return !is_return && std::min(shown, real) > 2 * std::max(u_of(a), u_of(b));
  };
  std::vector<Point> distinct;
  for (auto start = points.begin(); start != points.end();) {
    const auto end = std::find_if(start + 1, points.end(),
                                  [&](const Point& other) { return differ(*start, other); });
    distinct.push_back(merged({start, end}));
    start = end;
  }
  return distinct;
}

const Column* pick(const Table& table, std::optional<std::size_t> number, Role role) {
  if (number && (*number < 1 || *number > table.columns.size())) {
    refuse("the table has no column {}; `teds show` numbers its {}", *number,
           text::count(table.columns.size(), "column"));
  }
  return number ? &table.columns[*number - 1] : column_of(table, role);
}

/// A weight or a standard resistor: one value with its uncertainty, and nothing to read.
void take_material_measure(const Table& table, Transducer& transducer) {
  const auto is_sized = [](const Column& column) { return !column.sizes.empty(); };
  const auto column = std::ranges::find_if(table.columns, is_sized);
  if (std::ranges::count_if(table.columns, is_sized) != 1 || column->values.size() != 1 ||
      column->role == Role::error || std::isnan(column->values[0])) {
    refuse(
        "the columns of {} are not labelled as indication and reference; number them with "
        "--indicated and --reference, as `teds show` does",
        text::quote(table.name));
  }
  transducer.unit = column->unit;
  transducer.coefficients.push_back(
      {"certified", column->values[0], column->unit, 0, column->sizes[0]});
  transducer.conversion = "certified";
}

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

void check_errors(const Table& table, Diagnostics& diagnostics) {
  try {
    if (is_labelled(table)) {
      std::ignore = Points(column_of(table, Role::reference), column_of(table, Role::indication),
                           column_of(table, Role::error))
                        .all();
    }
  } catch (const Contradiction& contradiction) {
    diagnostics.error(table.place, "bad-value", contradiction.what());
  } catch (const Refusal&) {  // NOLINT(bugprone-empty-catch): it may be sound, and no correction.
  }
}

Transducer describe(const Certificate& certificate, const Selection& selection,
                    Diagnostics& diagnostics) {
  Transducer transducer{.manufacturer = certificate.manufacturer,
                        .model = certificate.model,
                        .serial = certificate.serial,
                        .date = certificate.date,
                        .due = certificate.due,
                        .certificate = certificate.number,
                        .used = {"schemaVersion", "uniqueIdentifier", "manufacturer", "model",
                                 "serial", "endPerformanceDate", "recalibration"}};
  const bool has_columns = selection.indicated || selection.reference;
  const Table& table = choose_table(certificate, has_columns && certificate.tables.size() == 1
                                                     ? selection.table.value_or(1)
                                                     : selection.table);
  transducer.used.insert(fmt::format("Table {}", &table - certificate.tables.data() + 1));
  if (table.is_superseded) {
    diagnostics.warning(
        table.place, "implausible",
        "this table was taken before an adjustment; it holds only for readings from before then");
  }
  if (!is_labelled(table) && !has_columns) {
    take_material_measure(table, transducer);
    return transducer;
  }
  const Column* reference = pick(table, selection.reference, Role::reference);
  const Column* indication = pick(table, selection.indicated, Role::indication);
  if (has_columns && (reference == nullptr || indication == nullptr || reference == indication)) {
    refuse("a correction needs two columns; give both --indicated and --reference");
  }
  if (std::ranges::count(table.columns, Role::error, &Column::role) > 1) {
    refuse(
        "the table has several columns of errors, and nothing says which belongs to these two; "
        "enter the points by hand");
  }
  const Points points(reference, indication, column_of(table, Role::error));
  transducer.unit = points.unit();
  transducer.points = without_repeats(points.all());
  if (transducer.points.size() < points.all().size()) {
    diagnostics.warning(
        table.place, "repeated-point",
        "rows that repeat a point are averaged, and their spread is added to its uncertainty");
  }
  take_validity(certificate, transducer);
  return transducer;
}

}  // namespace leafwise::teds::dcc
