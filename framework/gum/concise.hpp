#pragma once

// Rounding for a report (GUM 7.2.2 and 7.2.6): the uncertainty to two significant digits, and the
// value to the same place. Each is rounded once, from its full precision.

#include <string>

namespace leafwise {

/// The power of ten of the last digit of `u`, once it is rounded to that many.
int last_place(double u, int digits = 2);

/// `value` rounded to that power of ten.
std::string rounded(double value, int place);

/// "245.18(11)", "724(26)" or "7.24(26)e3". An exact value has no bracket.
std::string concise(double value, double u);

}  // namespace leafwise
