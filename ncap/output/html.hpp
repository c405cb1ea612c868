#pragma once

#include <fmt/core.h>

#include <string>
#include <type_traits>

#include "common/text/words.hpp"

namespace leafwise::ncap {

/// Markup. Only html() makes it, so text cannot become markup by mistake.
class Html {
 public:
  Html() = default;

  Html& operator+=(const Html& more) {
    markup_ += more.markup_;
    return *this;
  }
  [[nodiscard]] const std::string& markup() const { return markup_; }

 private:
  template <std::size_t N, class... Args>
  friend Html html(const char (&pattern)[N], const Args&... args);  // NOLINT(*-avoid-c-arrays)

  std::string markup_;
};

/// Fills the {} of a literal pattern. Html goes in as it is, and all text is escaped.
template <std::size_t N, class... Args>
Html html(const char (&pattern)[N], const Args&... args) {  // NOLINT(*-avoid-c-arrays)
  [[maybe_unused]] const auto safe = []<class T>(const T& argument) {
    if constexpr (std::is_same_v<T, Html>) {
      return argument.markup();
    } else if constexpr (std::is_arithmetic_v<T>) {
      return argument;
    } else {
      return text::escape(argument);
    }
  };
  Html result;
  result.markup_ =
      sizeof...(args) == 0 ? pattern : fmt::format(fmt::runtime(pattern), safe(args)...);
  return result;
}

}  // namespace leafwise::ncap
