#include "tests/support/fake_device.hpp"

#include <fcntl.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <stdexcept>

namespace leafwise::test {
namespace {

int checked(int result) {
  if (result < 0) {
    throw std::runtime_error("cannot set up a fake device");
  }
  return result;
}

}  // namespace

Responder by_line(std::function<Reply(const std::string&)> answer) {
  return [answer = std::move(answer)](std::string& input) -> std::optional<Reply> {
    const std::size_t end = input.find('\n');
    if (end == std::string::npos) {
      return std::nullopt;
    }
    const std::string line = input.substr(0, end);
    input.erase(0, end + 1);
    return answer(line);
  };
}

FakeDevice::FakeDevice(Wire wire, Responder responder) : responder_(std::move(responder)) {
  if (wire == Wire::terminal) {
    own_end_ = checked(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
    std::array<char, 64> name{};
    checked(unlockpt(own_end_) - ptsname_r(own_end_, name.data(), name.size()));
    address_ = name.data();
    // Held open, so that the terminal lasts while the plugin closes and opens it.
    other_end_ = checked(open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC));
    termios settings{};
    tcgetattr(other_end_, &settings);
    cfmakeraw(&settings);
    tcsetattr(other_end_, TCSANOW, &settings);
    thread_ = std::thread([this] { converse(own_end_, Wire::terminal); });
    return;
  }
  own_end_ = checked(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  sockaddr_in where{AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
  auto* generic = reinterpret_cast<sockaddr*>(&where);
  socklen_t size = sizeof where;
  checked(bind(own_end_, generic, size));
  checked(listen(own_end_, 8));
  checked(getsockname(own_end_, generic, &size));
  address_ = "tcp://127.0.0.1:" + std::to_string(ntohs(where.sin_port));
  thread_ = std::thread([this] {
    while (wait_for(own_end_)) {
      const int client = accept4(own_end_, nullptr, nullptr, SOCK_CLOEXEC);
      ++connections_;
      converse(client, Wire::tcp);
      close(client);
    }
  });
}

FakeDevice::~FakeDevice() {
  is_over_ = true;
  thread_.join();
  close(own_end_);
  close(other_end_);
}

bool FakeDevice::wait_for(int descriptor) const {
  pollfd wanted{descriptor, POLLIN, 0};
  while (!is_over_ && poll(&wanted, 1, 10) <= 0) {
  }
  return !is_over_;
}

void FakeDevice::converse(int descriptor, Wire wire) {
  std::string input;
  std::array<char, 512> buffer{};
  for (ssize_t size = 0;
       wait_for(descriptor) && (size = read(descriptor, buffer.data(), buffer.size())) > 0;) {
    input.append(buffer.data(), static_cast<std::size_t>(size));
    while (const auto reply = responder_(input)) {
      const std::string& bytes = reply->bytes;
      const ssize_t sent = wire == Wire::tcp
                               ? send(descriptor, bytes.data(), bytes.size(), MSG_NOSIGNAL)
                               : write(descriptor, bytes.data(), bytes.size());
      if (sent < 0 || reply->hangs_up) {
        return;
      }
    }
  }
}

}  // namespace leafwise::test
