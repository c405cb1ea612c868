#pragma once

// From the words of the command line to options. What is wrong throws a cli::UsageError.

#include <cstddef>
#include <optional>

#include "ncap/cli/commands.hpp"
#include "ncap/run/report.hpp"
#include "ncap/run/station.hpp"

namespace leafwise::ncap {

/// The parent of the folder that holds this program.
std::filesystem::path installation_prefix();

StationOptions station_options(const Arguments& arguments);
ReportOptions report_options(const Arguments& arguments);
std::optional<std::size_t> sample_count(const Arguments& arguments);

}  // namespace leafwise::ncap
