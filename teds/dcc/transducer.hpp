#pragma once

// Chooses a certificate's table, and tells whether it holds an instrument's corrections, a sensor's
// curve or the value of a material measure.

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
  /// Of a single value.
  std::optional<std::size_t> column;
  std::optional<std::size_t> row;
  /// For a relative uncertainty that states none.
  std::optional<double> k;

  bool operator==(const Selection&) const = default;
};

/// A Channel element has something that it reads or computes, and no place for a certified value.
bool has_readings(const Element& channel);

/// Reports a table whose error contradicts its other columns.
void check_errors(const Table& table, Diagnostics& diagnostics);

/// Refuses to guess: where not exactly one table fits, the message lists them. `is_read` says that
/// it is for a channel with readings to correct.
Transducer describe(const Certificate& certificate, const Selection& selection, bool is_read,
                    Diagnostics& diagnostics);

}  // namespace leafwise::teds::dcc
