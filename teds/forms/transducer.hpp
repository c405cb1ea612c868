#pragma once

// What a foreign data sheet says that a rig can use. Import and convert both start from it.

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "common/text/diagnostics.hpp"
#include "common/text/time.hpp"
#include "leafwise/size.hpp"
#include "teds/model/calibration.hpp"

namespace leafwise::teds {

/// A figure that the conversion uses by name.
struct Coefficient {
  std::string name;
  double value = 0;
  std::string unit;
  /// What it was rounded to when it was stored; 0 if it is exact.
  double step = 0;
  std::optional<Size> size;
};

inline constexpr const char* cold_junction = "cj";

struct Transducer {
  std::string name;
  std::string manufacturer;
  std::string model;
  std::string serial;
  std::string uuid;

  /// Of the limits, the points and `u`. None where the sheet does not say what is measured.
  std::optional<std::string> unit;
  std::optional<double> low;
  std::optional<double> high;
  /// A standard uncertainty of the value.
  std::optional<double> u;

  /// The usual unit of the signal, if there is one to convert.
  std::optional<std::string> raw_unit;
  std::vector<Coefficient> coefficients;
  /// An expression of `raw` and the coefficients.
  std::string conversion;
  /// Why there is none, although the signal needs one.
  std::string obstacle;
  /// What the conversion assumes and the sheet does not confirm, with the remedy.
  std::string caveat;
  /// The conversion uses a thermocouple's `cj`, which the channel must supply.
  bool needs_cold_junction = false;

  std::optional<Time> date;
  std::optional<Time> due;
  std::string certificate;
  /// Without a place, until they are merged into a channel.
  std::vector<Point> points;
  /// They correct this conversion, and would be wrong behind any other.
  bool points_need_conversion = false;
  /// Why the points or the value may be misread. Results then carry the warning `doubtful`.
  std::string doubt;

  /// The names of the fields that went into this. The others are lost on the way.
  std::set<std::string> used;
};

/// The distance between neighbouring single-precision numbers there; 0 at 0, which is exact.
double single_step(double value);

/// Warns of a calibration that is overdue, or dated in the future.
void check_dates(std::optional<Time> date, std::optional<Time> due, const Place& place,
                 Diagnostics& diagnostics);

}  // namespace leafwise::teds
