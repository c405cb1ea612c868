#pragma once

// The first draft of a rig, for `ncap init`. It states no accuracy, and marks where that belongs.

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/logs/hints.hpp"
#include "common/text/diagnostics.hpp"

namespace leafwise::ncap {

struct RigRequest {
  std::filesystem::path folder;
  /// Each as "P = V^2 / R". Without any, each column of the log that has numbers is a result.
  std::vector<std::string> equations;
  std::optional<std::filesystem::path> log;
  /// By the name of an input or a result.
  std::map<std::string, std::string> units;
  logs::Hints hints;
};

/// Writes rig.xml and device.xml, and gives the roles that need a reading. Refuses a folder that is
/// in use. Unless `is_sound` then says so, it takes away all that it made, and gives nothing.
std::optional<std::vector<std::string>> make_rig(const RigRequest& request,
                                                 const std::function<bool()>& is_sound,
                                                 Diagnostics& diagnostics);

}  // namespace leafwise::ncap
