#include "common/cli/program.hpp"

#include <iostream>

#include "common/text/words.hpp"

namespace leafwise::cli {

void print(std::string_view text) {
  std::cout << text;
}

void tell(std::string_view line) {
  std::cerr << text::printable(line) + '\n';
}

void tell(const Diagnostics& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics.sorted()) {
    tell(to_string(diagnostic));
  }
}

int finish(const Diagnostics& diagnostics) {
  tell(diagnostics);
  return diagnostics.has_errors() ? exit_invalid : exit_done;
}

int run_command(std::string_view program, const std::function<int()>& command) noexcept {
  const auto fail = [&](const char* message, int status) {
    std::cerr << program << ": error: ";
    tell(message);
    return status;
  };
  try {
    const int status = command();
    return std::cout.flush() ? status
                             : fail("cannot write the output; check the disk", exit_invalid);
  } catch (const UsageError& error) {
    return fail(error.what(), exit_usage);
  } catch (const std::bad_alloc&) {
    return fail(
        "the job is beyond the limit of this machine's memory; take fewer trials, or split the rig",
        exit_invalid);
  } catch (const std::exception& error) {
    return fail(error.what(), exit_invalid);
  }
}

}  // namespace leafwise::cli
