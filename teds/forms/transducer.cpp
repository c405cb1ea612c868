#include "teds/forms/transducer.hpp"

#include <cmath>

namespace leafwise::teds {

double single_step(double value) {
  return value == 0 ? 0 : std::ldexp(1.0, std::ilogb(value) - 23);
}

void check_dates(std::optional<Time> date, std::optional<Time> due, const Place& place,
                 Diagnostics& diagnostics) {
  using std::chrono::days;
  const Time today = std::chrono::floor<days>(now());
  if (due && *due < today) {
    diagnostics.warning(place, "calibration-overdue",
                        fmt::format("the calibration is overdue since {}; have it calibrated again",
                                    text::iso_date(*due)));
  }
  if (date && *date > today + days(2)) {
    diagnostics.warning(place, "implausible",
                        fmt::format("the calibration's date, {}, lies in the future; check it",
                                    text::iso_date(*date)));
  }
}

}  // namespace leafwise::teds
