#include "teds/dcc/curve.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "common/thermometry/platinum.hpp"
#include "framework/gum/least_squares.hpp"
#include "framework/units/unit.hpp"

namespace leafwise::teds::dcc {
namespace {

using Numbers = std::vector<double>;
using thermometry::Platinum;

constexpr Platinum iec_60751{3.9083e-3, -5.775e-7, -4.183e-12};
/// How far a sensor may stray from its kind of curve, as a share.
constexpr double most_misfit = 0.03;

struct Curve {
  std::string unit;
  std::string raw_unit;
  std::vector<Coefficient> coefficients;
  std::string conversion;
  std::function<double(double)> value;
  /// d value / d signal
  std::function<double(double)> slope;
  std::string caveat;
  bool fits_curvature = false;
};

Numbers values_in(const Column& column, const std::string& unit) {
  const Affine map = conversion(parse_unit(column.unit), parse_unit(unit), 1);
  // Taking away 273.15 leaves digits that mean nothing.
  return transformed(column.values, [&](double value) {
    return map.offset == 0 ? map(value) : std::round(1e9 * map(value)) / 1e9;
  });
}

/// Those that lie closer than the gap count as one.
std::size_t count_levels(Numbers values, double gap) {
  std::ranges::sort(values);
  std::size_t levels = 1;
  for (double last = values.front(); const double value : values) {
    if (value - last > gap) {
      last = value;
      ++levels;
    }
  }
  return levels;
}

/// The coefficients of 1, x and x².
std::array<double, 3> least_squares(Numbers x, Numbers y, std::size_t degree) {
  // A fit wants a point to spare for its scatter, which is not needed here.
  for (std::size_t i = 0, count = x.size(); i < count; ++i) {
    x.push_back(x[i]);
    y.push_back(y[i]);
  }
  PolynomialFit fit = fit_polynomial(x, y, degree);
  fit.coefficients.resize(3);
  const Numbers& c = fit.coefficients;
  return {fit.at(0), c[1] - (2 * c[2] * fit.centre), c[2]};
}

/// Few digits keep a coefficient the same on every machine. The points make up for the rest.
double shortened(double coefficient) {
  return text::number(text::show(coefficient, 8));
}

double standard_ratio(double celsius) {
  const auto [of_a, of_b, of_c] = Platinum::terms(celsius);
  return 1 + (iec_60751.a * of_a) + (iec_60751.b * of_b) + (iec_60751.c * of_c);
}

/// The standard curve, with as many of R₀, A and B adjusted as the temperatures allow.
std::optional<Curve> platinum_curve(const Column& signal, const Column& reference) {
  if (!is_temperature(parse_unit(reference.unit)) ||
      !same_dimension(parse_unit(signal.unit), parse_unit("ohm"))) {
    return std::nullopt;
  }
  const Numbers t = values_in(reference, "degC");
  Numbers rest = values_in(signal, "ohm");
  const std::size_t warmest = std::ranges::max_element(t) - t.begin();
  const double scale = rest[warmest] / standard_ratio(t[warmest]);
  for (std::size_t i = 0; i < t.size(); ++i) {
    rest[i] -= scale * standard_ratio(t[i]);
    const double rise = std::abs(standard_ratio(t[i]) - standard_ratio(t[warmest]));
    if (std::abs(rest[i]) > scale * ((most_misfit * rise) + 1e-3) || scale <= 0 ||
        t[i] < Platinum::lowest || t[i] > Platinum::highest) {
      return std::nullopt;
    }
  }
  const std::size_t levels = count_levels(t, 2);
  if (levels < 2) {
    refuse(
        "one temperature does not tell the thermometer's curve; write a Conversion with rtd(), and "
        "an Accuracy from the certificate's uncertainty");
  }
  const auto [d0, d1, d2] = least_squares(t, rest, levels > 2 ? 2 : 1);
  const double r0 = shortened(scale + d0);
  const Platinum probe{shortened(((scale * iec_60751.a) + d1) / r0),
                       shortened(((scale * iec_60751.b) + d2) / r0), iec_60751.c};
  const auto value = [=](double ohms) { return probe.temperature(ohms / r0); };
  return Curve{
      "degC",
      "ohm",
      {{"curve_R0", r0, "ohm"}, {"curve_A", probe.a}, {"curve_B", probe.b}, {"curve_C", probe.c}},
      "rtd(raw / curve_R0, curve_A, curve_B, curve_C)",
      value,
      [=](double ohms) { return 1 / (r0 * probe.slope(value(ohms))); },
      levels > 2 ? ""
                 : "two temperatures do not tell the curvature, so that of IEC 60751 is "
                   "assumed; give the Calibration an interpolation=\"…\" for it",
      levels > 2};
}

std::optional<Curve> straight_line(const Column& signal, const Column& reference) {
  const Unit from = parse_unit(signal.unit);
  const Unit to = parse_unit(reference.unit);
  const auto [least, most] = std::ranges::minmax(signal.values);
  // Two points would lie on a line whatever the sensor does between them.
  if (is_temperature(from) || count_levels(signal.values, (most - least) / 100) < 3) {
    return std::nullopt;
  }
  const std::string unit = is_temperature(to) ? "degC" : reference.unit;
  const Numbers y = values_in(reference, unit);
  const auto line = least_squares(signal.values, y, 1);
  const double offset = shortened(line[0]);
  const double slope = shortened(line[1]);
  const auto value = [=](double x) { return offset + (slope * x); };
  for (std::size_t i = 0; i < y.size(); ++i) {
    if (std::abs(value(signal.values[i]) - y[i]) >=
        most_misfit * std::abs(slope) * (most - least)) {
      return std::nullopt;
    }
  }
  // The gain is what the value changes by for one unit of the signal.
  return Curve{unit,
               signal.unit,
               {{"curve_offset", offset, unit},
                {"curve_gain", slope, is_temperature(to) ? "delta_K" : unit},
                {"curve_signal", 1, signal.unit}},
               "curve_offset + curve_gain * (raw / curve_signal)",
               value,
               [=](double) { return slope; }};
}

/// In the curve's unit, for a column in the dimension of its signal or of its value, or a ratio.
Size size_on(const Curve& curve, const Column& column, std::size_t row, double signal) {
  const Unit own = parse_unit(column.unit);
  const double slope = std::abs(curve.slope(signal));
  if (column.role == Role::error && column.sizing != Sizing::absolute) {
    return column.sizes[row].times(slope * std::abs(signal));
  }
  if (same_dimension(own, parse_unit(curve.unit))) {
    return column.size_at(row).times(scale_between(own, parse_unit(curve.unit)));
  }
  // A plain ratio beside a signal in mV/V is a share of that signal.
  const bool is_share = column.role == Role::error && is_dimensionless(own) &&
                        column.unit.find('V') == std::string::npos;
  return column.size_at(row).times(slope * (is_share
                                                ? own.scale * std::abs(signal)
                                                : scale_between(own, parse_unit(curve.raw_unit))));
}

Size size_of_row(const Curve& curve, const Roles& roles, std::size_t row, double signal) {
  std::optional<Size> size;
  for (const Column* column : {roles.indication, roles.reference}) {
    if (column->is_sized()) {
      size = root_sum_of_squares(size, size_on(curve, *column, row, signal));
    }
  }
  if (roles.error != nullptr && roles.error->is_sized()) {
    const Size stated = size_on(curve, *roles.error, row, signal);
    size = size && size->u() > stated.u() ? *size : stated;
  }
  if (!size) {
    throw Refusal(no_uncertainty);
  }
  return *size;
}

/// Between two points a calibration takes the mean of their u. Where other points lie close
/// together, their errors bend a fitted curve by more than that.
std::string doubt_about_curvature(const std::vector<Point>& points) {
  constexpr double tolerated = 1.25;
  if (points.size() < 3) {
    return "";
  }
  // The fitted coefficient of x² is Σ wᵢyᵢ, where w is what a line leaves of x², normalised.
  const Numbers x = transformed(points, &Point::indicated);
  const Numbers u = transformed(points, u_of);
  Numbers w = transformed(x, [](double one) { return one * one; });
  const auto line = least_squares(x, w, 1);
  double norm = 0;
  double variance = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    w[i] -= line[0] + (line[1] * x[i]);
    norm += w[i] * w[i];
    variance += std::pow(w[i] * u[i], 2);
  }
  for (std::size_t i = 1; i < x.size(); ++i) {
    const double sag = std::pow((x[i] - x[i - 1]) / 2, 2) / norm;
    double middle = sag * sag * variance;
    for (const std::size_t end : {i - 1, i}) {
      middle += (0.25 - (sag * w[end])) * std::pow(u[end], 2);
    }
    if (std::sqrt(middle) > tolerated * (u[i - 1] + u[i]) / 2) {
      return fmt::format(
          "the temperatures are spread too unevenly to tell the curvature, so u reaches {} K "
          "between {} and {} degC; give the Calibration an interpolation=\"…\" for it",
          text::show(std::sqrt(middle), 2), text::show(points[i - 1].reference, 4),
          text::show(points[i].reference, 4));
    }
  }
  return "";
}

}  // namespace

bool is_curve(const Roles& roles) {
  return roles.reference != nullptr && roles.indication != nullptr &&
         !same_dimension(parse_unit(roles.reference->unit), parse_unit(roles.indication->unit));
}

void take_curve(const Roles& roles, Transducer& transducer) {
  const Column& signal = *roles.indication;
  const Column& reference = *roles.reference;
  for (const Column* column : {&signal, &reference, roles.error}) {
    if (column != nullptr) {
      require_rows(*column, signal.values.size());
    }
  }
  std::optional<Curve> curve = platinum_curve(signal, reference);
  curve = curve ? curve : straight_line(signal, reference);
  if (!curve && is_temperature(parse_unit(signal.unit))) {
    refuse("a temperature is no sensor's signal; exchange the indicated and the reference column");
  }
  if (!curve) {
    refuse(
        "it relates {} to {} by a curve that is neither a platinum thermometer's nor a straight "
        "line through three points; write a Conversion from the certificate's coefficients, and an "
        "Accuracy from its uncertainty",
        describe(parse_unit(signal.unit)), describe(parse_unit(reference.unit)));
  }
  const Numbers signals = values_in(signal, curve->raw_unit);
  const Numbers references = values_in(reference, curve->unit);
  for (std::size_t row = 0; row < signals.size(); ++row) {
    const double indicated = curve->value(signals[row]);
    if (std::isnan(indicated)) {
      refuse("row {} lies beyond the range of rtd(); enter the other points by hand", row + 1);
    }
    const Size size = size_of_row(*curve, roles, row, signals[row]);
    transducer.points.push_back({{}, indicated, references[row], size});
  }
  fill_zero_sizes(transducer.points);
  transducer.unit = curve->unit;
  transducer.raw_unit = curve->raw_unit;
  transducer.coefficients = curve->coefficients;
  transducer.conversion = curve->conversion;
  transducer.caveat = curve->fits_curvature
                          ? doubt_about_curvature(without_repeats(transducer.points))
                          : curve->caveat;
  transducer.points_need_conversion = true;
}

}  // namespace leafwise::teds::dcc
