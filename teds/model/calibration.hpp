#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "common/text/diagnostics.hpp"
#include "common/text/time.hpp"
#include "framework/gum/least_squares.hpp"
#include "teds/model/size_phrase.hpp"

namespace leafwise::teds {

struct Point {
  Place place;
  double indicated = 0;
  double reference = 0;
  std::optional<Size> size;
};

struct Calibration {
  Place place;
  std::optional<Time> date;
  std::optional<Time> due;
  std::string certificate;
  /// By `indicated`. All have a size, or none has.
  std::vector<Point> points;
  /// Of the fit that is asked for, if one is.
  std::optional<std::size_t> degree;
  /// Of the correction, reference − indicated. None where the points are interpolated.
  std::optional<PolynomialFit> fit;
  /// How far the fit lies from one of a higher degree that is clearly better, or else 0.
  double misfit = 0;
  /// The limit of the error between the points, as the sides of an "or", if it is stated.
  std::vector<Amount> interpolation;
  bool estimates_interpolation = false;
  /// Says how a size was read, if it has a second reading.
  std::string doubt;

  [[nodiscard]] bool states_accuracy() const {
    return (fit && fit->u.front() > 0) || (!points.empty() && points.front().size);
  }
  [[nodiscard]] bool states_interpolation() const {
    return estimates_interpolation || !interpolation.empty();
  }
  /// It holds through the whole of the day that it is due.
  [[nodiscard]] std::optional<Time> expiry() const;
};

/// Sorts and checks the points, and fits them if there is a degree. After an error it is empty.
void prepare(Calibration& calibration, Diagnostics& diagnostics);

}  // namespace leafwise::teds
