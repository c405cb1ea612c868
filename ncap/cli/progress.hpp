#pragma once

#include <chrono>
#include <cstddef>
#include <string>

namespace leafwise::ncap {

/// A bar on standard error. It shows only on a terminal, and only once the work has proved long.
class ProgressBar {
 public:
  explicit ProgressBar(std::string title);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  /// Wipes it.
  ~ProgressBar();

  /// Without a total, `done` is shown as bytes.
  void update(std::size_t done, std::size_t total);

 private:
  std::string title_;
  bool is_terminal_;
  bool is_shown_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace leafwise::ncap
