#pragma once

// What plugins and trees have in common. Nothing here needs the library.

#include <array>
#include <cstddef>
#include <limits>
#include <string>
#include <string_view>

namespace leafwise {

/// Stands for a number that does not exist.
inline constexpr double no_value = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinite_dof = std::numeric_limits<double>::infinity();

enum class Distribution { normal, rectangular, triangular, arcsine };

/// What an error does from one reading to the next. `unknown` gets no benefit of the doubt: it
/// neither shrinks in a mean nor cancels between two readings. `fresh` is "new" in the manual.
enum class Persistence { unknown, same, fresh };

/// Worst last. From `overload` on there is no value.
enum class Status { good, out_of_range, stale, overload, missing, invalid };

struct Warning {
  std::string code;
  std::string message;
};

namespace detail {
inline constexpr std::array distribution_names{"normal", "rectangular", "triangular", "arcsine"};
inline constexpr std::array status_names{"good",     "out_of_range", "stale",
                                         "overload", "missing",      "invalid"};
}  // namespace detail

inline std::string_view to_string(Distribution distribution) {
  return detail::distribution_names.at(static_cast<std::size_t>(distribution));
}

inline std::string_view to_string(Status status) {
  return detail::status_names.at(static_cast<std::size_t>(status));
}

}  // namespace leafwise
