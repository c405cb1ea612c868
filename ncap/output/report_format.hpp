#pragma once

#include <string>
#include <string_view>

#include "ncap/host/evaluate/report.hpp"

namespace leafwise::ncap {

/// A report in pieces, so that each result can be printed and dropped before the next is made.
struct ReportFormat {
  /// It needs no outcome yet.
  std::string (*opening)(const Report&);
  std::string (*result)(const Outcome&);
  /// Between two results.
  std::string_view separator;
  /// It needs the outcomes only if there are correlations.
  std::string (*closing)(const Report&);
};

}  // namespace leafwise::ncap
