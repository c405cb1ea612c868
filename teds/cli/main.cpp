#include "common/cli/parse.hpp"
#include "teds/cli/commands.hpp"

namespace {

namespace cli = leafwise::cli;
namespace teds = leafwise::teds;

int run(int argc, char** argv) {
  CLI::App app("Checks and shows transducer electronic data sheets (TEDS).", "teds");
  std::vector<std::string> files;
  std::string file;
  bool json = false;
  bool strict = false;

  CLI::App* validate =
      app.add_subcommand("validate", "Check TEDS files, and rig files for their form");
  validate->add_option("FILE", files, "The files to check")->required();
  validate->add_flag("--json", json, "Print the diagnostics as JSON");
  validate->add_flag("--strict", strict, "Fail on warnings too");
  validate->footer("Example: teds validate examples/hall/*.xml");

  CLI::App* show = app.add_subcommand("show", "Print a TEDS as a data sheet");
  show->add_option("FILE", file, "The TEDS")->required();
  show->add_flag("--json", json, "Print its fields as JSON");
  show->footer("Example: teds show examples/hall/dmm.xml");

  cli::add_unsupported(app, "convert");
  if (const auto status = cli::parse(app, argc, argv)) {
    return *status;
  }
  return validate->parsed() ? teds::validate(files, json, strict) : teds::show(file, json);
}

}  // namespace

int main(int argc, char** argv) {
  return cli::run_command("teds", [&] { return run(argc, argv); });
}
