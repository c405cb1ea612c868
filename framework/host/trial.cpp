#include "framework/host/trial.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <exception>
#include <system_error>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::host {
namespace {

/// Said aloud, since a plugin could also end the child with the status 0.
constexpr std::string_view sound = "sound";

/// Where the child says what was thrown. A terminate handler takes no arguments.
int report_to = -1;

[[noreturn]] void report(std::string_view fault) {
  _exit(write(report_to, fault.data(), fault.size()) >= 0 ? 0 : 1);
}

[[noreturn]] void report_exception() {
  report(cause_of_termination());
}

[[noreturn]] void be_child(int pipe, unsigned seconds,
                           const std::function<std::string()>& work) noexcept {
  report_to = pipe;
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  if (const int nowhere = open("/dev/null", O_WRONLY); nowhere >= 0) {
    dup2(nowhere, STDOUT_FILENO);
  }
  std::set_terminate(report_exception);
  alarm(seconds);
  try {
    const std::string fault = work();
    report(fault.empty() ? sound : std::string_view(fault));
  } catch (...) {
    report_exception();
  }
}

std::string cause_of(int status, int pipe, unsigned seconds) {
  std::array<char, 4096> message{};
  if (read(pipe, message.data(), message.size() - 1) > 0) {
    return message.data() == sound ? "" : message.data();
  }
  if (!WIFSIGNALED(status)) {
    return "it ended the program";
  }
  return WTERMSIG(status) == SIGALRM
             ? fmt::format("it hung for {} s", seconds)
             : fmt::format("it crashed ({})", sigdescr_np(WTERMSIG(status)));
}

}  // namespace

std::string cause_of_termination() {
  try {
    if (std::current_exception()) {
      throw;
    }
  } catch (const std::exception& error) {
    return "it threw " + text::quote(error.what());
  } catch (...) {
    return "it threw something that is no std::exception";
  }
  return "it gave up";
}

std::string fault_in_child(unsigned seconds, const std::function<std::string()>& work) {
  std::array<int, 2> ends{};
  const pid_t child = pipe2(ends.data(), O_NONBLOCK | O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a process");
  }
  if (child == 0) {
    be_child(ends[1], seconds, work);
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  std::string cause = cause_of(status, ends[0], seconds);
  close(ends[0]);
  close(ends[1]);
  return cause;
}

void try_in_child(const std::function<void()>& start) {
  const std::string cause = fault_in_child(10, [&] {
    try {
      start();
    } catch (const Refusal&) {  // NOLINT(bugprone-empty-catch): the host meets this one safely.
    }
    return std::string();
  });
  if (!cause.empty()) {
    refuse("{} while it was loaded; tell its author", cause);
  }
}

}  // namespace leafwise::host
