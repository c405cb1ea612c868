// ncap plugin list, new and check.

#include <array>

#include "common/cli/program.hpp"
#include "common/text/table.hpp"
#include "framework/host/catalogue.hpp"
#include "ncap/cli/commands.hpp"
#include "ncap/cli/kit/plugin_check.hpp"
#include "ncap/cli/kit/scaffold.hpp"
#include "ncap/cli/options.hpp"
#include "ncap/host/load/files.hpp"
#include "ncap/output/json.hpp"
#include "ncap/output/text.hpp"

namespace leafwise::ncap::command {

int list_plugins(const Arguments& arguments) {
  const auto folders = load_options(arguments).plugin_folders;
  const host::Catalogue catalogue(arguments.rig.empty() ? folders
                                                        : with_own_folder(arguments.rig, folders));
  Diagnostics diagnostics;
  std::vector<host::PluginInfo> plugins;
  for (const auto& [name, path] : catalogue.files()) {
    try {
      plugins.push_back(load_plugin(path)->info());
      plugins.back().name = name;
    } catch (const Refusal& refusal) {
      diagnostics.warning({"ncap"}, refusal.what());
    }
  }
  cli::print(arguments.json ? to_json(plugins) : to_text(plugins));
  cli::tell(diagnostics);
  return cli::exit_done;
}

int new_plugin(const Arguments& arguments) {
  make_plugin_project(arguments.plugin, installation_prefix());
  cli::print(fmt::format(
      "Made {0}. Build it, and run its rig:\n\n  cmake -S {0} -B {0}/build\n  cmake --build "
      "{0}/build\n  ncap run {0}\n",
      shell_word(arguments.plugin)));
  Diagnostics diagnostics;
  const std::string name = std::filesystem::canonical(arguments.plugin).filename();
  if (const host::Catalogue present(load_options(arguments).plugin_folders); present.has(name)) {
    diagnostics.warning({arguments.plugin},
                        fmt::format("{} has that name too, and a rig that has the new one will not "
                                    "find it; choose another name unless that is meant",
                                    present.find(name).string()));
  }
  return cli::finish(diagnostics);
}

int check_plugin(const Arguments& arguments) {
  Diagnostics diagnostics;
  std::vector<text::Row> rows;
  for (const auto& [check, verdict, reason] :
       ncap::check_plugin(arguments.plugin, arguments.teds, diagnostics)) {
    rows.push_back(
        {std::array{"passed", "FAILED", "skipped"}.at(static_cast<std::size_t>(verdict)), check});
    if (verdict == CheckResult::Verdict::failed) {
      diagnostics.error({arguments.plugin}, fmt::format("{}: {}", check, reason));
    } else if (verdict == CheckResult::Verdict::skipped) {
      diagnostics.warning({arguments.plugin}, reason);
    }
  }
  cli::print(text::table(rows, "ll"));
  return cli::finish(diagnostics);
}

}  // namespace leafwise::ncap::command
