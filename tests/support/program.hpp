#pragma once

#include <string>
#include <vector>

namespace leafwise::test {

struct Output {
  /// 128 and more for a signal.
  int status;
  std::string out;
  std::string err;
};

using Words = std::vector<std::string>;

/// Runs a program from the PATH, without a shell.
Output execute(const Words& command);

/// A program that runs for as long as this lives. The constructor waits for its first line.
class Server {
 public:
  /// Its standard error goes to the file `errors`, if one is named.
  explicit Server(const Words& command, const std::string& errors = "");
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  [[nodiscard]] const std::string& first_line() const { return first_line_; }
  [[nodiscard]] int process() const { return process_; }
  /// Gives its status, as in Output.
  int stop(int signal);

 private:
  int process_ = 0;
  std::string first_line_;
};

Output run_ncap(Words arguments);
Output run_teds(Words arguments);

}  // namespace leafwise::test
