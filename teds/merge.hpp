#pragma once

// Adds what a foreign data sheet says to a channel. What the channel says itself is kept.

#include "teds/forms/transducer.hpp"
#include "teds/model/device.hpp"

namespace leafwise::teds {

/// A channel before it is checked as a whole. It has no stages, and its calibration is not
/// prepared.
struct ChannelDraft {
  Channel channel;
  bool states_unit = false;
  bool has_source = false;
  bool states_raw_unit = false;
  /// What has been merged in: its last quantities, and errors of its value.
  std::size_t coefficients = 0;
  std::vector<Term> terms;
};

/// The unit and the limits. They come first, as the channel's own sizes may refer to them.
void merge_scale(const Transducer& transducer, ChannelDraft& draft);
/// The conversion, the calibration and the uncertainty, with the place `at`.
void merge_model(const Transducer& transducer, ChannelDraft& draft, const Place& at,
                 Diagnostics& diagnostics);

/// The transducer's dates, certificate and points, in that unit.
Calibration calibration_of(const Transducer& transducer, const Unit& unit, const Place& at);

/// Warns where a certificate is for another serial number than the device has.
void check_serial(const std::string& serial, const Transducer& certified, const Place& at,
                  Diagnostics& diagnostics);

}  // namespace leafwise::teds
