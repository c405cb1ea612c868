#pragma once

#include <chrono>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/text/diagnostics.hpp"
#include "ncap/daemon/http/access.hpp"
#include "ncap/daemon/mqtt/uplink_state.hpp"
#include "ncap/daemon/sampling/timing.hpp"

namespace leafwise::ncap {

struct DaemonSettings {
  Timing timing;
  http::Address listen;
  http::Access access;
  std::optional<std::string> record;
  /// Nothing keeps all.
  std::optional<std::chrono::microseconds> retention;
  std::vector<std::filesystem::path> plugin_folders;
  std::optional<UplinkSettings> mqtt;
  /// In place of the rig's.
  std::optional<std::string> name;
};

struct SettingSources {
  /// An INI file.
  std::optional<std::filesystem::path> file;
  /// From the command line, by their keys in that file. They go before it.
  std::map<std::string, std::string> flags;
};

/// Nothing after an error in the file. A wrong flag is refused.
std::optional<DaemonSettings> read_settings(const SettingSources& sources,
                                            Diagnostics& diagnostics);

}  // namespace leafwise::ncap
