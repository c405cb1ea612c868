#pragma once

#include "teds/model/accuracy.hpp"
#include "teds/model/calibration.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {

/// Its terms and ranges, in `unit`.
Accuracy read_accuracy(const Element& element, const Unit& unit, Diagnostics& diagnostics);

/// Its points are in `unit`, and their sizes may refer to `limits`. It is still to be prepared.
Calibration read_calibration(const Element& element, const Unit& unit, const Basis& limits,
                             Diagnostics& diagnostics);

}  // namespace leafwise::teds
