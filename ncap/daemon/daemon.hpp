#pragma once

#include <filesystem>
#include <vector>

#include "ncap/daemon/settings.hpp"

namespace leafwise::ncap {

struct DaemonOptions {
  std::filesystem::path rig;
  /// Searched after the rig's own plugins folder, and that of the settings.
  std::vector<std::filesystem::path> plugin_folders;
  SettingSources sources;
};

/// Serves until SIGTERM or SIGINT. No other thread may be running. If it cannot start, it says why
/// in `diagnostics`, or by a refusal.
void run_daemon(const DaemonOptions& options, const DaemonSettings& settings,
                Diagnostics& diagnostics);

}  // namespace leafwise::ncap
