#pragma once

// The limits on the size of a whole rig.

#include "framework/program/graph.hpp"
#include "ncap/host/load/description.hpp"

namespace leafwise::ncap {

/// Before they are made, which takes a kilobyte for each.
void check_leaf_count(const teds::Rig& rig, const Roles& roles, const Drivers& drivers);

/// A mean keeps each of its samples with all its components. Refuses means that would keep more
/// than about 2 GB.
void check_window_load(const Graph& graph);

}  // namespace leafwise::ncap
