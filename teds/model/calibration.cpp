#include "teds/model/calibration.hpp"

#include <algorithm>

#include "common/text/number.hpp"

namespace leafwise::teds {
namespace {

void check_points(const std::vector<Point>& points, bool is_table, Diagnostics& diagnostics) {
  const bool any_sized =
      std::ranges::any_of(points, [](const Point& point) { return point.size.has_value(); });
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Point& point = points[i];
    if (any_sized && !point.size) {
      diagnostics.error(point.place, "missing-size",
                        "Point: it has no size although others have, and would count as exact; "
                        "give every point a size");
    }
    if (is_table && i > 0 && point.indicated == points[i - 1].indicated) {
      diagnostics.error(
          point.place, "repeated-point",
          fmt::format("Point: indicated=\"{}\" is repeated from line {}, and a table "
                      "has one correction for each; average them, or use method=\"fit\"",
                      text::show(point.indicated), points[i - 1].place.line));
    }
  }
}

}  // namespace

std::optional<Time> Calibration::expiry() const {
  using std::chrono::days;
  return due ? std::optional<Time>(std::chrono::floor<days>(*due) + days(1)) : std::nullopt;
}

void prepare(Calibration& calibration, Diagnostics& diagnostics) {
  const std::size_t errors = diagnostics.error_count();
  const auto degree = calibration.degree;
  std::ranges::stable_sort(calibration.points, {}, &Point::indicated);
  check_points(calibration.points, !degree, diagnostics);
  diagnostics.attempt(calibration.place, "bad-calibration", "Calibration", [&] {
    if (calibration.date && calibration.due && *calibration.due < *calibration.date) {
      refuse("it is due on {}, before its date {}; check both", text::iso_date(*calibration.due),
             text::iso_date(*calibration.date));
    }
    if (degree) {
      std::vector<double> indications;
      std::vector<double> corrections;
      for (const Point& point : calibration.points) {
        indications.push_back(point.indicated);
        corrections.push_back(point.reference - point.indicated);
      }
      calibration.fit = fit_polynomial(indications, corrections, *degree);
      calibration.misfit = find_misfit(indications, corrections, *calibration.fit);
    }
  });
  if (diagnostics.error_count() != errors) {
    calibration = {calibration.place};
  }
}

}  // namespace leafwise::teds
