#include "ncap/daemon/system.hpp"

#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstddef>
#include <cstdlib>

#include "common/text/descriptor.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::array ending_signals{SIGHUP, SIGINT, SIGTERM};

sigset_t awaited_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int one : ending_signals) {
    sigaddset(&signals, one);
  }
  return signals;
}

}  // namespace

void prepare_process() {
  const sigset_t signals = awaited_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Whoever started it may have set this aside, and then no child could be waited for.
  std::signal(SIGCHLD, SIG_DFL);
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
  }
}

Signal await_signal(std::chrono::milliseconds longest) {
  const sigset_t signals = awaited_signals();
  const timespec time{longest.count() / 1000, longest.count() % 1000 * 1'000'000};
  const int number = sigtimedwait(&signals, nullptr, &time);
  if (number < 0) {
    return Signal::none;
  }
  return number == SIGHUP ? Signal::reload : Signal::stop;
}

DeferredStop::DeferredStop() : deferred_(awaited_signals()) {
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int one : ending_signals) {
    // One that is ignored, as under nohup, would be kept if it were blocked.
    if (struct sigaction action{};
        sigaction(one, nullptr, &action) == 0 && action.sa_handler == SIG_IGN) {
      sigdelset(&deferred_, one);
    }
  }
  pthread_sigmask(SIG_BLOCK, &deferred_, &blocked_before_);
}

DeferredStop::~DeferredStop() {
  pthread_sigmask(SIG_SETMASK, &blocked_before_, nullptr);
}

bool DeferredStop::is_asked_for() const {
  sigset_t pending;
  sigpending(&pending);
  return std::ranges::any_of(ending_signals, [&](int one) {
    return sigismember(&pending, one) == 1 && sigismember(&deferred_, one) == 1;
  });
}

void tell_service_manager(std::string_view state) {
  const char* variable = std::getenv("NOTIFY_SOCKET");  // NOLINT(concurrency-mt-unsafe): never set.
  const std::string_view path = variable != nullptr ? variable : "";
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.empty() || path.size() >= sizeof address.sun_path) {
    return;
  }
  path.copy(address.sun_path, path.size());
  address.sun_path[0] = path.front() == '@' ? '\0' : path.front();
  const Descriptor manager(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  if (manager.get() < 0) {
    return;
  }
  sendto(manager.get(), state.data(), state.size(), MSG_NOSIGNAL,
         reinterpret_cast<const sockaddr*>(&address),
         static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + path.size()));
}

}  // namespace leafwise::ncap
