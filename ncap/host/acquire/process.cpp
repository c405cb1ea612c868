#include "ncap/host/acquire/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstring>

#include "common/text/draft.hpp"
#include "common/text/file.hpp"
#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "framework/hash.hpp"
#include "ncap/host/acquire/installation.hpp"
#include "ncap/host/acquire/wire.hpp"

namespace leafwise::ncap {
namespace {

using namespace std::chrono_literals;

constexpr auto time_to_load = 10s;
/// A process that has run this long is not failing over and over.
constexpr auto proven = 10s;

std::string cannot_start(int error) {
  return fmt::format("cannot start a process ({}); check the limits of this process",
                     std::generic_category().message(error));
}

/// A copy that the child's own descriptors will not land on.
Descriptor out_of_the_way(const Descriptor& descriptor) {
  return Descriptor(fcntl(descriptor.get(), F_DUPFD_CLOEXEC, own_program + 1));
}

std::filesystem::path host_program() {
  return installation_prefix() / "lib/leafwise/leafwise-plugin-host";
}

Descriptor& held_program() {
  static Descriptor held;
  return held;
}

Descriptor open_program() {
  return held_program().get() >= 0
             ? out_of_the_way(held_program())
             : out_of_the_way(Descriptor(open(host_program().c_str(), O_PATH | O_CLOEXEC)));
}

/// Gives errno, or 0.
int spawn_host(std::string library, const Descriptor& socket, const Descriptor& image,
               const Descriptor& program, pid_t& id) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, socket.get(), host_socket);
  posix_spawn_file_actions_adddup2(&actions, image.get(), library_image);
  posix_spawn_file_actions_adddup2(&actions, program.get(), own_program);
  posix_spawn_file_actions_addclosefrom_np(&actions, own_program + 1);

  // A group of its own, which Ctrl-C does not reach, and which can be killed as a whole.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
  sigset_t none;
  sigemptyset(&none);
  posix_spawnattr_setsigmask(&attributes, &none);

  std::string name = host_program().filename();
  const std::array<char*, 3> words{name.data(), library.data(), nullptr};
  const int error =
      posix_spawn(&id, path_of(own_program).c_str(), &actions, &attributes, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  return error;
}

}  // namespace

void hold_plugin_host() {
  held_program() = open_program();
}

LibraryImage::LibraryImage(std::filesystem::path file)
    : path(std::move(file)), bytes(memfd_create(path.filename().c_str(), MFD_CLOEXEC)) {
  const std::string content = about("cannot load " + path.string(), [&] {
    std::string read = text::read_bytes(path, text::largest_library);
    text::write_all(bytes.get(), read);
    return read;
  });
  digest = fmt::format("{:016x}", mix_text(0, content));
}

void PluginProcess::lock() {
  std::unique_lock lock(mutex_);
  turn_ended_.wait(lock, [this, ticket = next_ticket_++] { return turn_ == ticket; });
}

void PluginProcess::unlock() {
  const std::scoped_lock lock(mutex_);
  ++turn_;
  turn_ended_.notify_all();
}

void PluginProcess::leave() {
  const std::scoped_lock lock(mutex_);
  if (--users_ == 0 && id_ != 0) {
    kill(-id_, SIGKILL);
  }
}

void PluginProcess::spawn() {
  const Descriptor program = open_program();
  if (std::error_code absent; program.get() < 0 && !exists(host_program(), absent)) {
    fail(fmt::format("{} is missing; install Leafwise again", host_program().string()));
  }
  std::array ends{-1, -1};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    fail(cannot_start(errno));
  }
  socket_ = Descriptor(ends[0]);
  const Descriptor childs_end = out_of_the_way(Descriptor(ends[1]));
  std::unique_lock lock(mutex_);
  if (users_ == 0) {
    throw ProcessFault("the plugin has been stopped");
  }
  pid_t id = 0;
  const int error =
      spawn_host(image_->path, childs_end, out_of_the_way(image_->bytes), program, id);
  if (error != 0) {
    lock.unlock();
    fail(cannot_start(error));
  }
  id_ = id;
  ++generation_;
}

int PluginProcess::reap() {
  pid_t id = 0;
  {
    const std::scoped_lock lock(mutex_);
    id = id_.exchange(0);
  }
  int status = 0;
  if (id != 0) {
    kill(-id, SIGKILL);
    kill(id, SIGKILL);
    while (waitpid(id, &status, 0) < 0 && errno == EINTR) {
    }
  }
  socket_ = Descriptor();
  return status;
}

std::string PluginProcess::explain(Transfer transfer, Clock::duration timeout) {
  const int status = reap();
  if (transfer == Transfer::timed_out) {
    return fmt::format("hung for {} s", text::show(in_seconds(timeout), 2));
  }
  return WIFSIGNALED(status) ? fmt::format("crashed ({})", sigdescr_np(WTERMSIG(status)))
                             : "ended its process";
}

void PluginProcess::fail(const std::string& cause) {
  reap();
  if (Clock::now() - started_ > proven) {
    back_off_.succeed();
  }
  back_off_.fail(Clock::now());
  fault_ = cause;
  throw ProcessFault(cause);
}

void PluginProcess::start() {
  if (id_ != 0) {
    return;
  }
  if (!back_off_.allows(Clock::now())) {
    throw ProcessFault(fault_);
  }
  started_ = Clock::now();
  spawn();
  std::string greeting;
  const Transfer transfer = receive_frame(socket_.get(), greeting, started_ + time_to_load);
  if (transfer != Transfer::done) {
    fail(fmt::format("cannot load {}: it {} while it was loaded; tell its author",
                     image_->path.string(), explain(transfer, time_to_load)));
  }
  try {
    info_ = result_of<host::PluginInfo>(greeting);
  } catch (const host::DeviceError& error) {
    fail(error.what());
  }
}

std::string PluginProcess::call(const std::string& request, Clock::duration timeout) {
  const auto deadline = Clock::now() + timeout;
  std::string reply;
  Transfer transfer = send_frame(socket_.get(), request, deadline);
  if (transfer == Transfer::done) {
    transfer = receive_frame(socket_.get(), reply, deadline);
  }
  if (transfer != Transfer::done) {
    fail(fmt::format("the plugin {} {}, and is being started again",
                     image_->path.filename().string(), explain(transfer, timeout)));
  }
  return reply;
}

}  // namespace leafwise::ncap
