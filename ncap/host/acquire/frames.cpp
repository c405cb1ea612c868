#include "ncap/host/acquire/frames.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>

namespace leafwise::ncap {
namespace {

using Length = std::uint32_t;
constexpr Length longest_message = 1U << 28U;

bool await(int socket, short event, Clock::time_point deadline) {
  for (pollfd wanted{socket, event, 0};;) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now()).count();
    if (poll(&wanted, 1, static_cast<int>(std::clamp<std::int64_t>(left, 0, 60'000))) > 0) {
      return true;
    }
    if (left <= 0) {
      return false;
    }
  }
}

bool may_go_on() {
  return errno == EAGAIN || errno == EINTR;
}

}  // namespace

Transfer send_frame(int socket, std::string_view message, Clock::time_point deadline) {
  const auto length = static_cast<Length>(message.size());
  std::string frame(reinterpret_cast<const char*>(&length), sizeof length);
  frame += message;
  for (std::string_view rest = frame; !rest.empty();) {
    const ssize_t sent = send(socket, rest.data(), rest.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent >= 0) {
      rest.remove_prefix(static_cast<std::size_t>(sent));
    } else if (!may_go_on()) {
      return Transfer::closed;
    } else if (!await(socket, POLLOUT, deadline)) {
      return Transfer::timed_out;
    }
  }
  return Transfer::done;
}

Transfer receive_frame(int socket, std::string& message, Clock::time_point deadline) {
  message.clear();
  std::array<char, 16384> buffer;
  for (Length length = 0; message.size() < sizeof length + length;) {
    if (!await(socket, POLLIN, deadline)) {
      return Transfer::timed_out;
    }
    const ssize_t received = recv(socket, buffer.data(), buffer.size(), MSG_DONTWAIT);
    if (received == 0 || (received < 0 && !may_go_on())) {
      return Transfer::closed;
    }
    message.append(buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(received, 0)));
    if (message.size() >= sizeof length) {
      std::memcpy(&length, message.data(), sizeof length);
    }
    if (length > longest_message) {
      return Transfer::closed;
    }
  }
  message.erase(0, sizeof(Length));
  return Transfer::done;
}

}  // namespace leafwise::ncap
