#include "ncap/cli/kit/child_check.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <exception>
#include <system_error>

#include "framework/host/library.hpp"

namespace leafwise::ncap {
namespace {

// What the child says starts with one of these, since a plugin could also end it with the status 0.
constexpr char done = '+';
constexpr char refused = '-';
constexpr char terminated = '!';

/// Where the child says what was thrown. A terminate handler takes no arguments.
int report_to = -1;

[[noreturn]] void report(const std::string& said) {
  _exit(write(report_to, said.data(), said.size()) >= 0 ? 0 : 1);
}

[[noreturn]] void report_exception() {
  report(terminated + host::cause_of_termination());
}

[[noreturn]] void be_child(int pipe, unsigned seconds, const std::function<void()>& work) noexcept {
  report_to = pipe;
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  if (const int nowhere = open("/dev/null", O_WRONLY); nowhere >= 0) {
    dup2(nowhere, STDOUT_FILENO);
  }
  std::set_terminate(report_exception);
  alarm(seconds);
  try {
    work();
    report({done});
  } catch (const std::exception& error) {
    report(refused + std::string(error.what()));
  } catch (...) {
    report_exception();
  }
}

ChildFault cause_of(int status, int pipe, unsigned seconds) {
  std::array<char, 4096> message{};
  if (read(pipe, message.data(), message.size() - 1) > 0) {
    return {message.data() + 1, message[0] == refused};
  }
  if (!WIFSIGNALED(status)) {
    return {"it ended the program"};
  }
  return {WTERMSIG(status) == SIGALRM
              ? fmt::format("it hung for {} s", seconds)
              : fmt::format("it crashed ({})", sigdescr_np(WTERMSIG(status)))};
}

}  // namespace

ChildFault fault_in_child(unsigned seconds, const std::function<void()>& work) {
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
  ChildFault cause = cause_of(status, ends[0], seconds);
  close(ends[0]);
  close(ends[1]);
  return cause;
}

}  // namespace leafwise::ncap
