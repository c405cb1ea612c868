#pragma once

#include "leafwise/result.hpp"

namespace leafwise {

/// A result without words.
struct Figures {
  double value = no_value;
  double u = no_value;
  double dof = no_value;
  double worst_case = no_value;
  Status status = Status::good;
  /// As warning_code::bit_of gives them.
  unsigned warnings = 0;
  /// As in Result.
  double u_conservative = no_value;
};

}  // namespace leafwise
