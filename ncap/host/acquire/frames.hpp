#pragma once

// Messages on a stream socket, each after its length. The two sides speak strictly in turn.

#include <string>
#include <string_view>

#include "common/text/time.hpp"

namespace leafwise::ncap {

/// What a plugin's process finds open when it starts.
inline constexpr int host_socket = 3;
inline constexpr int library_image = 4;
inline constexpr int own_program = 5;

inline std::string path_of(int descriptor) {
  return "/proc/self/fd/" + std::to_string(descriptor);
}

enum class Transfer { done, closed, timed_out };

Transfer send_frame(int socket, std::string_view message,
                    Clock::time_point deadline = Clock::time_point::max());
Transfer receive_frame(int socket, std::string& message,
                       Clock::time_point deadline = Clock::time_point::max());

}  // namespace leafwise::ncap
