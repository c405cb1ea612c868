#include "teds/dcc/points.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/units/unit.hpp"

namespace leafwise::teds::dcc {
namespace {

/// Without the digits that a subtraction leaves.
double tidy(double value, double scale) {
  return std::abs(value) < 1e-14 * scale ? 0 : text::number(text::show(value, 14));
}

class Points {
 public:
  Points(const Table& table, const Roles& roles)
      : reference_(roles.reference),
        indication_(roles.indication),
        error_(roles.error),
        base_(indication_ != nullptr ? *indication_ : *reference_),
        unit_(parse_unit(base_.unit)) {
    for (const Column* column : {reference_, indication_, error_}) {
      check(column);
    }
    if (error_ == nullptr || !error_->is_sized()) {
      sort_other_columns(table);
    }
  }

  [[nodiscard]] const std::vector<const Column*>& unused() const { return unused_; }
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
      refuse("the column {} in {} does not fit values in {}; enter the points by hand",
             text::quote(heading(*column)), column->unit, base_.unit);
    }
    require_rows(*column, base_.values.size());
  }

  /// Laboratories often state the uncertainty with an error, a correction or a ratio that has no
  /// label. Such a column is known by its numbers.
  void sort_other_columns(const Table& table) {
    for (const Column& column : table.columns) {
      const Unit own = parse_unit(column.unit);
      if (column.is_sized() && &column != reference_ && &column != indication_ &&
          (same_dimension(own, unit_) || is_dimensionless(own))) {
        (states_difference(column) ? differences_ : unused_).push_back(&column);
      }
    }
  }

  [[nodiscard]] bool is_ratio(const Column& column) const {
    return is_dimensionless(parse_unit(column.unit)) &&
           (!is_dimensionless(unit_) || column.unit != base_.unit);
  }

  /// As `scale`, for a column without a role.
  [[nodiscard]] double other_scale(const Column& column, std::size_t row) const {
    const Unit own = parse_unit(column.unit);
    return is_ratio(column) ? own.scale * base_.values[row] : scale_between(own, unit_);
  }

  [[nodiscard]] bool states_difference(const Column& column) const {
    if (reference_ == nullptr || indication_ == nullptr ||
        column.values.size() != base_.values.size()) {
      return false;
    }
    for (std::size_t row = 0; row < base_.values.size(); ++row) {
      const double difference = std::abs(base_.values[row] - value(*reference_, row));
      const double stated = column.values[row] * other_scale(column, row);
      const double tolerance =
          (2 * size_in(column, row, other_scale(column, row)).u()) + (difference / 4);
      const auto fits = [&](double x) { return std::abs(std::abs(x) - difference) <= tolerance; };
      if (!fits(stated) && !(is_ratio(column) && fits(stated - base_.values[row]))) {
        return false;
      }
    }
    return true;
  }

  /// A share of a difference would be next to nothing, so it is taken as one of the value.
  [[nodiscard]] Size size_in(const Column& column, std::size_t row, double factor) const {
    const bool is_value = &column == reference_ || &column == indication_;
    return column.sizing == Sizing::absolute || is_value
               ? column.size_at(row).times(std::abs(factor))
               : column.sizes[row].times(
                     std::abs(base_.values[row] + (unit_.offset / unit_.scale)));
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
      if (column != nullptr && column->is_sized()) {
        size = root_sum_of_squares(size, size_in(*column, row, scale(*column, row)));
        if (column == error_) {
          break;
        }
      }
    }
    for (const Column* column : differences_) {
      const Size stated = size_in(*column, row, other_scale(*column, row));
      // Within the rounding of a stated uncertainty, the two say the same.
      size = size && stated.u() <= 1.05 * size->u() ? *size : stated;
    }
    if (!size) {
      throw Refusal(no_uncertainty);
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
  std::vector<const Column*> differences_;
  std::vector<const Column*> unused_;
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

}  // namespace

double u_of(const Point& point) {
  return point.size ? point.size->u() : 0;
}

Size root_sum_of_squares(const std::optional<Size>& sum, const Size& more) {
  return sum && sum->u() > 0 ? sum->times(std::hypot(1, more.u() / sum->u())) : more;
}

void fill_zero_sizes(std::vector<Point>& points) {
  const auto least = std::ranges::min(
      points, {}, [](const Point& point) { return u_of(point) > 0 ? u_of(point) : HUGE_VAL; });
  if (u_of(least) == 0) {
    refuse("it gives 0 for every uncertainty; ask the laboratory for the true ones");
  }
  for (Point& point : points) {
    point.size = u_of(point) > 0 ? point.size : least.size;
  }
}

Correction read_correction(const Table& table, const Roles& roles) {
  const Points points(table, roles);
  return {points.unit(), points.all(), points.unused()};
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

}  // namespace leafwise::teds::dcc
