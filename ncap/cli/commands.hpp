#pragma once

#include <optional>
#include <string>
#include <vector>

namespace leafwise::ncap {

/// The command line, as it was typed.
struct Arguments {
  std::string rig;
  std::vector<std::string> plugin_folders;
  bool json = false;

  std::vector<std::string> typed;
  std::optional<std::string> samples;
  std::optional<std::string> monte_carlo;
  std::optional<std::string> seed;
  std::optional<std::string> threads;
  std::optional<std::string> report;
  bool correlations = false;

  std::string log;
  std::string x;
  std::string y;

  /// A folder to make, or a library to check.
  std::string plugin;
  std::string teds;
};

// Each returns the exit status.
namespace command {

int run(const Arguments& arguments);
int check(const Arguments& arguments);
int tree(const Arguments& arguments);
int advise(const Arguments& arguments);
int correlate(const Arguments& arguments);
int list_plugins(const Arguments& arguments);
int new_plugin(const Arguments& arguments);
int check_plugin(const Arguments& arguments);

}  // namespace command
}  // namespace leafwise::ncap
