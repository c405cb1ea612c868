#pragma once

// From a certificate's table to calibration points. Its error is indication − reference, so the
// reference is the indication less the error.
//
// A table has one correction for each indication. Rows that repeat a point, as rising and falling
// runs do, become one: their mean, with the largest of their uncertainties and, as a rectangular
// term, the spread of their corrections.

#include <cstddef>
#include <optional>

#include "teds/dcc/certificate.hpp"
#include "teds/forms/transducer.hpp"

namespace leafwise::teds::dcc {

/// The user's choices, counted from 1 as `teds show` prints them.
struct Selection {
  std::optional<std::size_t> table;
  std::optional<std::size_t> indicated;
  std::optional<std::size_t> reference;
};

/// Reports a table whose error contradicts its other columns.
void check_errors(const Table& table, Diagnostics& diagnostics);

/// Refuses to guess: where not exactly one table fits, the message lists them.
Transducer describe(const Certificate& certificate, const Selection& selection,
                    Diagnostics& diagnostics);

}  // namespace leafwise::teds::dcc
