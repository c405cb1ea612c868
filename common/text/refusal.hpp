#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace leafwise {

/// Bad input. The message reads "cause; remedy". Whoever knows the file and line adds them.
class Refusal : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

template <class... Args>
[[noreturn]] void refuse(fmt::format_string<Args...> format, Args&&... args) {
  throw Refusal(fmt::format(format, std::forward<Args>(args)...));
}

/// Runs `work`, and puts the subject before its refusal.
template <class Work>
auto about(std::string_view subject, const Work& work) {
  try {
    return work();
  } catch (const Refusal& refusal) {
    refuse("{}: {}", subject, refusal.what());
  }
}

}  // namespace leafwise
