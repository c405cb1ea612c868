#pragma once

// The Celsius temperature t of a platinum thermometer, from its resistance ratio W = R/R₀ and the
// coefficients of the Callendar-Van Dusen equation:
//
//     W = 1 + A·t + B·t² + C·(t − 100)·t³,    where the last term counts only below 0 °C.
//
// Without that term, t = 2(W − 1) / (A + √(A² + 4B(W − 1))). At −200 °C this is 2.4 K off, and
// three Newton steps from there reach the last digit. They are ordinary nodes, so derivatives
// follow.

#include <array>

#include "framework/program/graph.hpp"

namespace leafwise {

/// The arguments are W, A, B and C.
NodeId platinum_temperature(Graph& graph, const std::array<NodeId, 4>& arguments);

}  // namespace leafwise
