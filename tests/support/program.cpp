#include "tests/support/program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <utility>

#include "common/text/file.hpp"
#include "tests/support/folder.hpp"
#include "tests/support/paths.hpp"

namespace leafwise::test {

namespace {

/// It destroys the actions.
pid_t spawn(Words words, posix_spawn_file_actions_t& actions) {
  std::vector<char*> argv;
  for (std::string& word : words) {
    argv.push_back(word.data());
  }
  argv.push_back(nullptr);
  pid_t child = 0;
  const int failure = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) {
    throw std::runtime_error("cannot run " + words.front());
  }
  return child;
}

int await_end(pid_t child) {
  int status = 0;
  waitpid(child, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace

Server::Server(const Words& command, const std::string& errors) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw std::runtime_error("cannot make a pipe");
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], 1);
  if (!errors.empty()) {
    posix_spawn_file_actions_addopen(&actions, 2, errors.c_str(), O_WRONLY | O_CREAT | O_APPEND,
                                     0600);
  }
  process_ = spawn(command, actions);
  close(ends[1]);
  for (char c = 0; read(ends[0], &c, 1) == 1 && c != '\n';) {
    first_line_ += c;
  }
  close(ends[0]);
  if (first_line_.empty()) {
    throw std::runtime_error(command.front() +
                             " did not start: " + (errors.empty() ? "" : text::read_bytes(errors)));
  }
}

Server::~Server() {
  if (process_ != 0) {
    stop(SIGTERM);
  }
}

int Server::stop(int signal) {
  kill(process_, signal);
  return await_end(std::exchange(process_, 0));
}

Output execute(const Words& command) {
  const Folder streams;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, (streams / "out").c_str(), O_WRONLY | O_CREAT,
                                   0600);
  posix_spawn_file_actions_addopen(&actions, 2, (streams / "err").c_str(), O_WRONLY | O_CREAT,
                                   0600);
  const int status = await_end(spawn(command, actions));
  return {status, streams.read("out"), streams.read("err")};
}

Output run_ncap(Words arguments) {
  arguments.insert(arguments.begin(), binary_dir() / "bin/ncap");
  return execute(arguments);
}

Output run_teds(Words arguments) {
  arguments.insert(arguments.begin(), binary_dir() / "bin/teds");
  return execute(arguments);
}

}  // namespace leafwise::test
