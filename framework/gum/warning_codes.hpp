#pragma once

// Users' scripts match on these.
namespace leafwise::warning_code {

inline constexpr const char* autocorrelated = "autocorrelated";
inline constexpr const char* calibration_expired = "calibration_expired";
inline constexpr const char* correlation_unknown = "correlation_unknown";
inline constexpr const char* dof_approximate = "dof_approximate";
inline constexpr const char* extrapolated = "extrapolated";
inline constexpr const char* no_uncertainty = "no_uncertainty";
inline constexpr const char* nonlinear = "nonlinear";
inline constexpr const char* tare_retaken = "tare_retaken";

}  // namespace leafwise::warning_code
