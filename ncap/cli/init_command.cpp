#include "ncap/cli/commands.hpp"
#include "ncap/cli/kit/new_rig.hpp"
#include "ncap/cli/options.hpp"

namespace leafwise::ncap::command {

int init(const Arguments& arguments) {
  if ((arguments.equations.empty() && arguments.log.empty()) || arguments.log == "-") {
    throw cli::UsageError(R"(give --expression "P = V^2 / R", or --log with a file, or both)");
  }
  const RigRequest request{arguments.rig, arguments.equations,
                           arguments.log.empty() ? std::nullopt : std::optional(arguments.log),
                           by_name(arguments.units, "--unit", "NAME=UNIT")};
  Diagnostics diagnostics;
  const std::vector<std::string> roles = make_rig(request, diagnostics);
  // The files stay, as what does not fit is mended most easily there.
  if (LoadedRig::open(load_options(arguments), diagnostics)) {
    const std::string folder = shell_word(arguments.rig);
    std::string next = request.log ? fmt::format("batch {} {}", folder, shell_word(arguments.log))
                                   : "run " + folder;
    for (const std::string& role : request.log ? std::vector<std::string>() : roles) {
      next += fmt::format(" --set {}=VALUE", role);
    }
    cli::print(fmt::format("Made {}. Fill in each TODO in its device.xml, and then:\n\n  ncap {}\n",
                           folder, next));
  }
  return cli::finish(diagnostics);
}

}  // namespace leafwise::ncap::command
