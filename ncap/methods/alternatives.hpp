#pragma once

#include <string>
#include <vector>

#include "ncap/rig/choices.hpp"

namespace leafwise::ncap {

struct Alternative {
  std::string change;
  Choices choices;
  /// Of the alternatives with one topic that come to the same, only the first is worth telling.
  std::string topic;
};

/// Other ranges, one range for a whole converter, one converter for several of one type, and other
/// channels for a role. Each departs from `present`.
std::vector<Alternative> list_alternatives(const Roles& roles, const Choices& present);

}  // namespace leafwise::ncap
