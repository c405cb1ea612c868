#pragma once

#include <string>
#include <vector>

namespace leafwise::test {

struct Output {
  /// 128 and more for a signal.
  int status;
  std::string out;
  std::string err;
};

using Words = std::vector<std::string>;

/// Runs a program from the PATH, without a shell.
Output execute(const Words& command);

Output run_ncap(Words arguments);
Output run_teds(Words arguments);

}  // namespace leafwise::test
