#pragma once

// Between the reader of logs, which plugins share, and the host's units and diagnostics.

#include "common/logs/reader.hpp"
#include "common/text/diagnostics.hpp"

namespace leafwise::ncap {

logs::Units log_units();

/// As warnings.
void tell_remarks(const logs::Reader& reader, Diagnostics& diagnostics);

}  // namespace leafwise::ncap
