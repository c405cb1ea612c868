#include "ncap/cli/commands.hpp"
#include "ncap/cli/options.hpp"
#include "ncap/host/log_reading.hpp"
#include "ncap/output/inspection.hpp"

namespace leafwise::ncap::command {

int inspect(const Arguments& arguments) {
  logs::Reader reader(arguments.log, {}, log_units(), log_hints(arguments));
  const Inspection inspection{reader, logs::summarize(reader)};
  cli::print(arguments.json ? to_json(inspection) : to_text(inspection));
  Diagnostics diagnostics;
  tell_remarks(reader, diagnostics);
  return cli::finish(diagnostics);
}

}  // namespace leafwise::ncap::command
