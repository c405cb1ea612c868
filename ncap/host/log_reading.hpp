#pragma once

// Between the reader of logs, which plugins share, and the host's units and diagnostics.

#include "common/logs/reader.hpp"
#include "common/text/diagnostics.hpp"

namespace leafwise::ncap {

logs::Units log_units();

/// As a rig writes it: C and F are degrees, unless the name says otherwise.
std::string channel_unit(const logs::Heading& heading);

/// As warnings.
void tell_remarks(const logs::Reader& reader, Diagnostics& diagnostics);

}  // namespace leafwise::ncap
