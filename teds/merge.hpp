#pragma once

// Writes a transducer into a Channel element, as a user would have typed it. What the channel says
// itself is kept.

#include "teds/forms/transducer.hpp"
#include "teds/xml/document.hpp"

namespace leafwise::teds {

/// The channel is in its canonical spelling. What is added has the place `at`.
void merge(const Transducer& transducer, Element& channel, const Place& at);

/// The transducer's dates, certificate and points as a Calibration element in that unit.
Element calibration_element(const Transducer& transducer, const std::string& unit, const Place& at);

/// The channel's Accuracy on the value, which is added if there is none.
Element& accuracy_on_value(Element& channel);

/// Warns where a certificate is for another serial number than the device has.
void check_serial(const std::string& serial, const Transducer& certified, const Place& at,
                  Diagnostics& diagnostics);

}  // namespace leafwise::teds
