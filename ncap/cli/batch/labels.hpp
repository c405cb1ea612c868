#pragma once

#include <map>
#include <set>
#include <string>

#include "ncap/host/assemble/assembly.hpp"

namespace leafwise::ncap {

/// The labels that can occur in a table. Any other would give a column of zeros.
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
