#pragma once

#include <string>
#include <string_view>

#include "leafwise/vocabulary.hpp"

namespace leafwise {

enum class Decision { pass, fail, undecided };

std::string_view to_string(Decision decision);

/// With a result's tolerance limits, after JCGM 106.
struct Conformity {
  /// That the measurand lies within the limits.
  double probability = no_value;
  /// (upper − lower) / 4u, where both limits exist.
  double capability = no_value;
  Decision decision = Decision::undecided;
  /// The code of the warning that keeps it undecided, if one does.
  std::string reason;
};

}  // namespace leafwise
