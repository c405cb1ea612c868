#pragma once

#include <string>

#include "ncap/rig/assembly.hpp"

namespace leafwise::ncap {

/// The tree as text, from each result down to its leaves. What is reached by more than one way is
/// marked as shared, and its branches are drawn once.
std::string draw_tree(const RigFiles& files, const Roles& roles, const Drivers& drivers,
                      const Assembly& assembly);

}  // namespace leafwise::ncap
