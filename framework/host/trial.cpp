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

constexpr unsigned seconds_allowed = 10;

/// Where the child says what was thrown. A terminate handler takes no arguments.
int report_to = -1;

[[noreturn]] void report_exception() {
  std::string cause = "it gave up";
  try {
    if (std::current_exception()) {
      throw;
    }
  } catch (const std::exception& error) {
    cause = "it threw " + text::quote(error.what());
  } catch (...) {
    cause = "it threw something that is no std::exception";
  }
  _exit(write(report_to, cause.data(), cause.size()) > 0 ? 1 : 2);
}

[[noreturn]] void be_child(int pipe, const std::function<void()>& start) noexcept {
  report_to = pipe;
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  if (const int nowhere = open("/dev/null", O_WRONLY); nowhere >= 0) {
    dup2(nowhere, STDOUT_FILENO);
  }
  std::set_terminate(report_exception);
  alarm(seconds_allowed);
  try {
    start();
  } catch (const Refusal&) {
    _exit(0);  // The host meets this one safely, and words it better.
  } catch (...) {
    report_exception();
  }
  _exit(0);
}

std::string cause_of(int status, int pipe) {
  std::array<char, 512> message{};
  if (read(pipe, message.data(), message.size() - 1) > 0) {
    return message.data();
  }
  if (!WIFSIGNALED(status)) {
    return "it ended the program";
  }
  return WTERMSIG(status) == SIGALRM
             ? fmt::format("it hung for {} s", seconds_allowed)
             : fmt::format("it crashed ({})", sigdescr_np(WTERMSIG(status)));
}

}  // namespace

void try_in_child(const std::function<void()>& start) {
  std::array<int, 2> ends{};
  const pid_t child = pipe2(ends.data(), O_NONBLOCK | O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a process");
  }
  if (child == 0) {
    be_child(ends[1], start);
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  const std::string cause = status != 0 ? cause_of(status, ends[0]) : "";
  close(ends[0]);
  close(ends[1]);
  if (status != 0) {
    refuse("{} while it was loaded; tell its author", cause);
  }
}

}  // namespace leafwise::host
