#include "common/cli/program.hpp"

#include <cstdlib>
#include <exception>
#include <iostream>
#include <system_error>

#include "common/text/words.hpp"

namespace leafwise::cli {
namespace {

std::string_view program_name;
std::terminate_handler usual_terminate = std::abort;

/// It allocates nothing.
void refuse_for_memory() {
  std::cerr << program_name
            << ": error: the job is beyond the limit of this machine's memory; take fewer trials "
               "or threads, or split the rig\n";
}

/// Memory may also run out in a thread, or in a destructor: that of a JSON value allocates.
[[noreturn]] void terminate_for_memory() {
  try {
    if (const auto fault = std::current_exception()) {
      std::rethrow_exception(fault);
    }
  } catch (const std::bad_alloc&) {
    refuse_for_memory();
    std::_Exit(exit_invalid);
  } catch (...) {
    usual_terminate();
  }
  std::abort();
}

}  // namespace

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
  program_name = program;
  usual_terminate = std::set_terminate(terminate_for_memory);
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
    refuse_for_memory();
    return exit_invalid;
  } catch (const std::system_error& error) {
    // A thread that does not start has, as a rule, got no stack.
    if (error.code() != std::errc::resource_unavailable_try_again) {
      return fail(error.what(), exit_invalid);
    }
    refuse_for_memory();
    return exit_invalid;
  } catch (const std::exception& error) {
    return fail(error.what(), exit_invalid);
  }
}

}  // namespace leafwise::cli
