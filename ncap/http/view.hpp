#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ncap/http/access.hpp"
#include "ncap/live/moment.hpp"
#include "ncap/mqtt/uplink_state.hpp"
#include "ncap/record/recorder.hpp"

namespace leafwise::ncap::http {

/// The daemon as one request sees it.
struct View {
  std::shared_ptr<const Moment> moment;
  Clock::time_point published;
  std::shared_ptr<const Findings> findings;
  Timing timing;
  sqlite::Location record;
  RecordState record_state;
  std::optional<UplinkState> uplink;
  Access access;
};

}  // namespace leafwise::ncap::http
