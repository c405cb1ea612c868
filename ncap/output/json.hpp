#pragma once

// What `ncap` prints for programs. A key may be added here, but never changed or removed.

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "framework/host/library.hpp"
#include "ncap/methods/advice.hpp"
#include "ncap/methods/paired_runs.hpp"
#include "ncap/output/report_format.hpp"

namespace leafwise::ncap {

nlohmann::ordered_json warnings_json(const std::vector<Warning>& warnings);
nlohmann::ordered_json channels_json(const std::vector<ServingChannel>& channels);
/// One result on its own, with the time of its sample.
nlohmann::ordered_json result_json(Time time, const Outcome& outcome);
nlohmann::ordered_json report_json(const Report& report);

ReportFormat json_format();
std::string to_json(const std::vector<Advice>& advice);
std::string to_json(const PairedRuns& runs);
std::string to_json(const std::vector<host::PluginInfo>& plugins);

}  // namespace leafwise::ncap
