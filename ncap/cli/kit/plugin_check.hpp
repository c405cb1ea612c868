#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/text/diagnostics.hpp"

namespace leafwise::ncap {

struct CheckResult {
  enum class Verdict { passed, failed, skipped };

  std::string check;
  Verdict verdict;
  /// Why it failed or was skipped.
  std::string reason;
};

/// Tries a library, each check in a child process. Its settings come from the file `teds`, or else
/// from the TEDS of the rig whose plugins folder it lies in, or else there are none.
std::vector<CheckResult> check_plugin(const std::filesystem::path& library,
                                      const std::filesystem::path& teds, Diagnostics& diagnostics);

}  // namespace leafwise::ncap
