#pragma once

#include <string>
#include <vector>

#include "ncap/host/assemble/choices.hpp"

namespace leafwise::ncap {

struct Alternative {
  std::string change;
  Choices choices;
};

/// Other ranges, one range for a whole converter, one converter for several of one type, and other
/// channels for a role. Each departs from `present`.
std::vector<Alternative> list_alternatives(const Roles& roles, const Choices& present);

/// Whether one of them makes all the changes of the other.
bool overlap(const Choices& a, const Choices& b);

}  // namespace leafwise::ncap
