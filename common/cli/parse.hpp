#pragma once

// CLI11 is heavy. Only a program's main.cpp includes this.

#include <CLI/CLI.hpp>
#include <optional>

#include "common/cli/manual.hpp"
#include "common/cli/program.hpp"

namespace leafwise::cli {

inline CommandHelp help_of(const CLI::App& app, const std::string& name) {
  CommandHelp help{name, app.get_description(), app.get_footer()};
  for (const CLI::Option* option : app.get_options()) {
    OptionHelp one{.description = option->get_description()};
    for (const std::string& letter : option->get_snames()) {
      one.flags.push_back("-" + letter);
    }
    for (const std::string& word : option->get_lnames()) {
      one.flags.push_back("--" + word);
    }
    if (option->get_expected_max() > 0) {
      one.value = one.flags.empty() ? option->get_name() : option->get_type_name();
      // CLI11 adds what it checks after a colon.
      one.value.resize(std::min(one.value.find(":DIR"), one.value.size()));
    }
    if (option != app.get_help_ptr() && !option->get_group().empty()) {
      help.options.push_back(one);
    }
  }
  for (const CLI::App* below : app.get_subcommands({})) {
    if (!below->get_group().empty()) {
      help.commands.push_back(help_of(*below, name + " " + below->get_name()));
    }
  }
  return help;
}

/// An exit status if the command line asked for help or was wrong; nothing if there is work to do.
inline std::optional<int> parse(CLI::App& app, int argc, char** argv) {
  app.set_version_flag("--version", app.get_name() + " " LEAFWISE_VERSION);
  // The build uses these two.
  const CLI::Option* manual = app.add_flag("--manual-page")->group("");
  const CLI::Option* completion = app.add_flag("--bash-completion")->group("");
  app.require_subcommand(0, 1);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? exit_done : exit_usage;
  }
  if (*manual || *completion) {
    print((*manual ? manual_page : bash_completion)(help_of(app, app.get_name())));
    return exit_done;
  }
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return exit_usage;
  }
  return std::nullopt;
}

}  // namespace leafwise::cli
