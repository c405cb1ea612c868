#pragma once

#include <algorithm>
#include <array>
#include <string_view>

// Users' scripts match on these.
namespace leafwise::warning_code {

inline constexpr const char* autocorrelated = "autocorrelated";
inline constexpr const char* calibration_expired = "calibration_expired";
inline constexpr const char* correlation_unknown = "correlation_unknown";
inline constexpr const char* dof_approximate = "dof_approximate";
inline constexpr const char* extrapolated = "extrapolated";
inline constexpr const char* no_uncertainty = "no_uncertainty";
inline constexpr const char* nonlinear = "nonlinear";
inline constexpr const char* out_of_step = "out_of_step";
inline constexpr const char* pi_twice = "pi_twice";
inline constexpr const char* tare_retaken = "tare_retaken";

inline constexpr std::array<std::string_view, 10> all{
    autocorrelated, calibration_expired, correlation_unknown, dof_approximate, extrapolated,
    no_uncertainty, nonlinear,           out_of_step,         pi_twice,        tare_retaken};

/// In a set of warnings, bit i stands for all[i].
constexpr unsigned bit_of(std::string_view code) {
  return 1U << static_cast<unsigned>(std::ranges::find(all, code) - all.begin());
}

}  // namespace leafwise::warning_code
