#pragma once

#include <span>

#include "framework/measure/estimate.hpp"
#include "framework/program/evaluator.hpp"

namespace leafwise {

/// One result of one sample as a function of its leaves alone. Readings, sizes, ranges and
/// serving channels are constants in it, as they were at the estimate.
struct Snapshot {
  Program program;
  StepId output;
  /// For each Estimate::departure: an input that is added to that estimate and is 0, and the
  /// amount.
  std::vector<std::pair<StepId, double>> departures;
};

/// `cone` is that of the result in row 0 of the evaluator, and `inputs` are the sample's.
Snapshot take_snapshot(const Program& program, const Evaluator& evaluator,
                       std::span<const StepId> cone, std::span<const Estimate> inputs);

}  // namespace leafwise
