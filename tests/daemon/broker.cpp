#include "tests/daemon/broker.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include "tests/support/paths.hpp"

namespace leafwise::test {
namespace {

/// Below those that the system hands out by itself, so that it stays free while the broker is away.
std::string free_port() {
  for (int offset = getpid();; offset += 977) {
    const auto port = static_cast<std::uint16_t>(20'000 + (offset % 10'000));
    const Descriptor probe(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    if (probe.get() >= 0 &&
        bind(probe.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) {
      return std::to_string(port);
    }
  }
}

}  // namespace

Broker::Broker(const std::string& settings) : port_(free_port()) {
  // The user counts only for root, who would else lose the right to the folder.
  folder_.write("conf", fmt::format("user root\npersistence true\npersistence_location {}/\n"
                                    "max_queued_messages 100000\nlistener {} 127.0.0.1\n{}\n",
                                    folder_.path().string(), port_, settings));
  start();
}

void Broker::start() {
  folder_.write("log", "");
  server_ = std::make_unique<Server>(Words{"sh", "-c", R"(echo starting; exec "$0" -c "$1")",
                                           source_dir() / ".cache/mosquitto", folder_ / "conf"},
                                     folder_ / "log");
  eventually("the broker runs", [&] { return has(folder_.read("log"), {" running"}); });
}

Words Broker::client(const std::string& program, const Words& more) const {
  Words command{program, "-h", "127.0.0.1", "-p", port_, "-q", "1"};
  command.insert(command.end(), more.begin(), more.end());
  return command;
}

void Broker::publish(const std::string& topic, const std::string& payload, bool is_retained) const {
  folder_.write("payload", payload);
  Words words{"-t", topic, "-f", folder_ / "payload"};
  words.resize(words.size() + (is_retained ? 1 : 0), "-r");
  EXPECT_EQ(execute(client("mosquitto_pub", words)).err, "");
}

std::string Broker::next(const std::string& topic) const {
  return execute(client("mosquitto_sub", {"-t", topic, "-C", "1", "-N", "-W", "60"})).out;
}

}  // namespace leafwise::test
