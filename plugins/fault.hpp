#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <string_view>

namespace leafwise {

/// Throws "cause; remedy".
template <class... Arguments>
[[noreturn]] void fail(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw std::runtime_error(fmt::format(format, std::forward<Arguments>(arguments)...));
}

/// What a device sent, fit for a message: short, in quotes, and in printable ASCII.
inline std::string shown(std::string_view bytes) {
  constexpr std::size_t longest = 60;
  std::string text;
  for (const char c : bytes.substr(0, longest)) {
    text += c >= ' ' && c <= '~' ? std::string(1, c)
                                 : fmt::format("\\x{:02X}", static_cast<unsigned char>(c));
  }
  return '"' + text + (bytes.size() > longest ? "…\"" : "\"");
}

}  // namespace leafwise
