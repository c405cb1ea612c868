#pragma once

#include <map>
#include <set>
#include <string>

#include "ncap/host/assemble/assembly.hpp"

namespace leafwise::ncap {

/// The labels that can occur in a budget. Any other would seem to have the component 0.
class Labels {
 public:
  Labels(const Assembly& assembly, bool has_periods);

  /// Refuses any other.
  void check(const std::string& label) const;

 private:
  bool has_periods_;
  std::map<std::string, Persistence> known_;
  std::set<std::string> only_in_windows_;
  std::set<std::string> suffixes_;
};

}  // namespace leafwise::ncap
