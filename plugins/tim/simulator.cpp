// leafwise-tim: the simulated module, for one client at a time on this computer.

#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cstdio>

#include "common/text/number.hpp"
#include "tim/simulated.hpp"

namespace {

void serve(int client) {
  const leafwise::tim::SimulatedModule module;
  std::string input;
  std::array<char, 256> buffer{};
  for (ssize_t size = 0; (size = read(client, buffer.data(), buffer.size())) > 0;) {
    input.append(buffer.data(), static_cast<std::size_t>(size));
    while (const auto reply = module.answer(input)) {
      send(client, reply->data(), reply->size(), MSG_NOSIGNAL);
    }
  }
  close(client);
}

int listen_on(std::uint16_t port) {
  const int server = socket(AF_INET, SOCK_STREAM, 0);
  const int yes = 1;
  sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  if (server < 0 || setsockopt(server, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0 ||
      bind(server, generic, size) != 0 || listen(server, 8) != 0 ||
      getsockname(server, generic, &size) != 0) {
    fmt::print(stderr, "leafwise-tim: error: cannot listen on port {} ({}); name another\n", port,
               std::generic_category().message(errno));
    return 1;
  }
  fmt::print("A simulated TIM listens on tcp://127.0.0.1:{}\n", ntohs(address.sin_port));
  std::fflush(stdout);
  for (int client = 0; (client = accept(server, nullptr, nullptr)) >= 0;) {
    serve(client);
  }
  return 1;
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape): only a failure to print throws.
int main(int argc, char** argv) {
  const std::string_view argument = argc > 1 ? argv[1] : "14510";
  const auto port = leafwise::text::try_bare<std::uint16_t>(argument);
  if (argc > 2 || !port) {
    const bool is_asked = argument == "--help";
    fmt::print(is_asked ? stdout : stderr,
               "Usage: leafwise-tim [PORT]\nSimulates an IEEE 1451.0 module on 127.0.0.1. The port "
               "is 14510 by default, and 0 takes a free one.\n");
    return is_asked ? 0 : 2;
  }
  return listen_on(*port);
}
