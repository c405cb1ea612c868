#pragma once

#include "framework/program/graph.hpp"

namespace leafwise::ncap {

/// A mean keeps each of its samples with all its components. Refuses means that would keep more
/// than about 2 GB.
void check_window_load(const Graph& graph);

}  // namespace leafwise::ncap
