#pragma once

#include <string>

namespace leafwise::ncap {

/// For messages: how the user of a client gives what is lacking. The defaults suit a program.
struct Remedies {
  /// For a role, or for device/channel.
  using For = std::string (*)(const std::string& target);

  // The names of options.
  std::string set = "set";
  std::string plugin_folders = "plugin_folders";
  std::string monte_carlo = "Monte Carlo";

  For type_in = [](const std::string& target) { return "set a reading for " + target; };
  For name_column = [](const std::string& target) { return "name a column " + target; };
  For state_unit = [](const std::string& target) { return "name it \"" + target + " [UNIT]\""; };
};

}  // namespace leafwise::ncap
