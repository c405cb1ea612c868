#pragma once

// The strain ε of a Wheatstone bridge of gauges, from its output x in V/V, which rises in tension.
// With a = G·ε for the gauge factor G, and Poisson's ratio ν:
//
//     active arms                     x
//     +ε                              a / (4 + 2a)
//     +ε, −νε, adjacent               a(1 + ν) / (4 + 2a(1 − ν))
//     +ε, −ε, adjacent                a / 2
//     +ε, +ε, opposite                a / (2 + a)
//     +ε, −νε, +ε, −νε                a(1 + ν) / (2 + a(1 − ν))
//     +ε, −ε, +νε, −νε                a(1 + ν) / 2
//     +ε, −ε, +ε, −ε                  a

#include <string>

namespace leafwise::teds::dot4 {

/// ε as an expression of `output`, GageFactor and perhaps PoissonCoef, for template 35's codes.
/// Refuses codes that do not tell the wiring.
std::string strain_expression(unsigned gage_type, unsigned bridge_type, const std::string& output);

}  // namespace leafwise::teds::dot4
