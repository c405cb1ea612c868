#pragma once

// What to change for a smaller uncertainty. Each alternative is assembled for real and fed the
// same samples, so its figures are those that `ncap run` would give after the change.

#include <span>
#include <string>
#include <vector>

#include "ncap/host/loaded_rig.hpp"

namespace leafwise::ncap {

struct Option {
  std::string change;
  double u = 0;
  double worst_case = 0;
};

struct Advice {
  Result result;
  /// Those that lower u or the worst case, best first.
  std::vector<Option> options;
  /// The leaves most worth improving, by label, each with the least that this could bring.
  std::vector<Option> leaves;
};

/// The rig has taken these samples. There is advice for each result.
std::vector<Advice> advise(const LoadedRig& loaded, std::span<const Sample> samples);

}  // namespace leafwise::ncap
