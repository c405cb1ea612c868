#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "framework/measure/history.hpp"
#include "ncap/host/assemble/assembly.hpp"

namespace leafwise::ncap {

/// A rig as the daemon runs it from one change to the next. Once made, it never changes.
struct Configuration : RigDescription {
  /// A Correlation may name labels that start as one of those `absent`. `previous` may be null.
  Configuration(Selection chosen, const std::vector<std::string>& absent,
                const Configuration* previous);

  /// Counts from 1 in each run of the daemon.
  std::size_t number;
  Assembly assembly;
  History::Channels definitions;

 private:
  void number_devices(const Configuration* previous);

  unsigned last_tim_id_ = 0;
};

}  // namespace leafwise::ncap
