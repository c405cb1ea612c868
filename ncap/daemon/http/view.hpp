#pragma once

#include <memory>

#include "ncap/daemon/http/access.hpp"
#include "ncap/daemon/mqtt/uplink_state.hpp"
#include "ncap/daemon/record/recorder.hpp"
#include "ncap/daemon/sampling/published_sample.hpp"

namespace leafwise::ncap::http {

/// The daemon as one request sees it.
struct View {
  std::shared_ptr<const PublishedSample> sample;
  Clock::time_point published;
  std::shared_ptr<const Findings> findings;
  Timing timing;
  sqlite::Location record;
  RecordState record_state;
  std::optional<UplinkState> uplink;
  Access access;
};

}  // namespace leafwise::ncap::http
