#pragma once

// From a certificate's table to calibration points. Its error is indication − reference, so the
// reference is the indication less the error.
//
// A table has one correction for each indication. Rows that repeat a point, as rising and falling
// runs do, become one: their mean, with the largest of their uncertainties and, as a rectangular
// term, the spread of their corrections.

#include <optional>
#include <string>
#include <vector>

#include "teds/dcc/table.hpp"
#include "teds/model/calibration.hpp"

namespace leafwise::teds::dcc {

inline constexpr const char* no_uncertainty =
    "it states no uncertainty, which is not the same as none; ask the laboratory for it";

/// Columns of one table. One of them may be null.
struct Roles {
  const Column* reference;
  const Column* indication;
  const Column* error;
};

struct Correction {
  std::string unit;
  /// One for each row.
  std::vector<Point> points;
  /// Columns whose uncertainty could belong to the points, and did not go into them.
  std::vector<const Column*> unused;
};

/// The table disagrees with itself.
struct Contradiction : Refusal {
  using Refusal::Refusal;
};

Correction read_correction(const Table& table, const Roles& roles);

/// Sorted by indication.
std::vector<Point> without_repeats(std::vector<Point> points);

/// A relative uncertainty says nothing at zero, so such a point takes the smallest of the others.
void fill_zero_sizes(std::vector<Point>& points);

/// 0 for a point without a size.
double u_of(const Point& point);

/// It keeps the form of the first size.
Size root_sum_of_squares(const std::optional<Size>& sum, const Size& more);

}  // namespace leafwise::teds::dcc
