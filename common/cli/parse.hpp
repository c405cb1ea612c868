#pragma once

// CLI11 is heavy. Only a program's main.cpp includes this.

#include <CLI/CLI.hpp>
#include <optional>

#include "common/cli/program.hpp"

namespace leafwise::cli {

/// An exit status if the command line asked for help or was wrong; nothing if there is work to do.
inline std::optional<int> parse(CLI::App& app, int argc, char** argv) {
  app.set_version_flag("--version", app.get_name() + " " LEAFWISE_VERSION);
  app.require_subcommand(0, 1);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? exit_done : exit_usage;
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return exit_usage;
  }
  return std::nullopt;
}

}  // namespace leafwise::cli
