#pragma once

// Users' scripts match on these.

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "leafwise/vocabulary.hpp"

namespace leafwise::warning_code {

inline constexpr const char* angle_wraps = "angle_wraps";
inline constexpr const char* autocorrelated = "autocorrelated";
inline constexpr const char* calibration_expired = "calibration_expired";
inline constexpr const char* calibration_misfit = "calibration_misfit";
inline constexpr const char* correlation_unknown = "correlation_unknown";
inline constexpr const char* dof_approximate = "dof_approximate";
inline constexpr const char* doubtful = "doubtful";
inline constexpr const char* extrapolated = "extrapolated";
inline constexpr const char* gap = "gap";
inline constexpr const char* no_uncertainty = "no_uncertainty";
inline constexpr const char* nonlinear = "nonlinear";
inline constexpr const char* out_of_step = "out_of_step";
inline constexpr const char* pi_twice = "pi_twice";
inline constexpr const char* tare_retaken = "tare_retaken";
inline constexpr const char* unit_unknown = "unit_unknown";

inline constexpr auto all = std::to_array<std::string_view>(
    {angle_wraps, autocorrelated, calibration_expired, calibration_misfit, correlation_unknown,
     dof_approximate, doubtful, extrapolated, gap, no_uncertainty, nonlinear, out_of_step, pi_twice,
     tare_retaken, unit_unknown});

/// In a set of warnings, bit i stands for all[i]. A plugin's own code has none.
constexpr unsigned bit_of(std::string_view code) {
  const auto* found = std::ranges::find(all, code);
  return found == all.end() ? 0 : 1U << static_cast<unsigned>(found - all.begin());
}

inline unsigned set_of(std::span<const Warning> warnings) {
  unsigned set = 0;
  for (const Warning& warning : warnings) {
    set |= bit_of(warning.code);
  }
  return set;
}

/// Of a set that is not empty.
constexpr std::string_view first_of(unsigned set) {
  return all.at(static_cast<std::size_t>(std::countr_zero(set)));
}

inline std::vector<std::string> codes_in(unsigned set) {
  std::vector<std::string> codes;
  for (; set != 0; set &= set - 1) {
    codes.emplace_back(first_of(set));
  }
  return codes;
}

}  // namespace leafwise::warning_code
