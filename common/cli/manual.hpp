#pragma once

// A program's manual page and shell completion, made from what --help knows so that they never
// differ.

#include <string>
#include <vector>

namespace leafwise::cli {

struct OptionHelp {
  /// With their dashes. An argument has none.
  std::vector<std::string> flags;
  /// The name of its value, or nothing.
  std::string value;
  std::string description;
};

struct CommandHelp {
  /// With those of the commands above it: "ncap plugin new".
  std::string name;
  std::string description;
  std::string example;
  std::vector<OptionHelp> options;
  std::vector<CommandHelp> commands;
};

std::string manual_page(const CommandHelp& program);
std::string bash_completion(const CommandHelp& program);

}  // namespace leafwise::cli
