#include "ncap/cli/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

namespace leafwise::ncap {

using namespace std::chrono_literals;

ProgressBar::ProgressBar(std::string title)
    : title_(std::move(title)),
      is_terminal_(isatty(STDERR_FILENO) == 1),
      next_(std::chrono::steady_clock::now() + 250ms) {}

ProgressBar::~ProgressBar() {
  if (is_shown_) {
    std::cerr << "\r\033[K";
  }
}

void ProgressBar::update(std::size_t done, std::size_t total) {
  if (!is_terminal_ || std::chrono::steady_clock::now() < next_) {
    return;
  }
  next_ = std::chrono::steady_clock::now() + 100ms;
  is_shown_ = true;
  if (total == 0) {
    std::cerr << fmt::format("\r{}: {} MB\033[K", title_, done / 1'000'000);
    return;
  }
  constexpr std::size_t cells = 30;
  const std::size_t percent = std::min<std::size_t>(100, 100 * done / total);
  std::cerr << fmt::format("\r{} [{:<{}}] {:3} %\033[K", title_,
                           std::string(cells * percent / 100, '#'), cells, percent);
}

}  // namespace leafwise::ncap
