#pragma once

// A table that relates a signal to another quantity, as ohms to kelvins, describes a sensor.
//
// A curve f through its rows becomes the conversion. Each row (signal s, reference r) then becomes
// the calibration point (f(s), r), with the uncertainty of s times |f′(s)|, and that of r. So the
// result is the laboratory's at every point. The curve only shapes the way between them, and its
// coefficients are exact.

#include "teds/dcc/points.hpp"
#include "teds/forms/transducer.hpp"

namespace leafwise::teds::dcc {

/// Its indication and its reference differ in dimension.
bool is_curve(const Roles& roles);

/// Gives the transducer its units, its conversion and a point for each row. The curve is
/// Callendar-Van Dusen's or a straight line, and any other is refused.
void take_curve(const Roles& roles, Transducer& transducer);

}  // namespace leafwise::teds::dcc
