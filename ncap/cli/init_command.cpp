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
                           by_name(arguments.units, "--unit", "NAME=UNIT"), log_hints(arguments)};
  Diagnostics diagnostics;
  const auto opens = [&] {
    return LoadedRig::open(load_options(arguments), diagnostics) != nullptr;
  };
  if (const auto roles = make_rig(request, opens, diagnostics)) {
    const std::string folder = shell_word(arguments.rig);
    std::string next = request.log ? fmt::format("batch {} {}", folder, shell_word(arguments.log))
                                   : "run " + folder;
    for (const std::string& role : request.log ? std::vector<std::string>() : *roles) {
      next += fmt::format(" --set {}=VALUE", role);
    }
    cli::print(fmt::format("Made {}. Fill in each TODO in its device.xml, and then:\n\n  ncap {}\n",
                           folder, next));
  } else {
    diagnostics.error({arguments.rig},
                      "nothing is made, as the rig would have such errors; check the "
                      "expressions and each --unit");
  }
  return cli::finish(diagnostics);
}

}  // namespace leafwise::ncap::command
