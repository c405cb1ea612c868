#pragma once

// What the programs `ncap` and `teds` have in common.

#include <functional>
#include <stdexcept>
#include <string_view>

#include "common/text/diagnostics.hpp"

namespace leafwise::cli {

inline constexpr int exit_done = 0;
inline constexpr int exit_invalid = 1;
inline constexpr int exit_usage = 2;

/// The command line is wrong, whatever the files hold.
class UsageError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Results go to standard output, and messages to standard error.
void print(std::string_view text);
void tell(std::string_view line);
void tell(const Diagnostics& diagnostics);
/// Tells them, and gives the exit status.
int finish(const Diagnostics& diagnostics);

/// Runs a command, and turns what it throws into a message and an exit status.
int run_command(std::string_view program, const std::function<int()>& command) noexcept;

}  // namespace leafwise::cli
