#pragma once

#include <memory>
#include <string>

#include "tests/daemon/daemon.hpp"

namespace leafwise::test {

/// Mosquitto on loopback. What it has stored outlasts stop() and start().
class Broker {
 public:
  /// `settings` are further lines of its configuration.
  explicit Broker(const std::string& settings = "allow_anonymous true");

  void start();
  void stop() { server_.reset(); }

  [[nodiscard]] std::string url() const { return "mqtt://127.0.0.1:" + port_; }
  [[nodiscard]] const std::string& port() const { return port_; }
  /// The command line of one of Mosquitto's own clients.
  [[nodiscard]] Words client(const std::string& program, const Words& more) const;

  void publish(const std::string& topic, const std::string& payload,
               bool is_retained = false) const;
  /// What is retained there, or else the next message.
  [[nodiscard]] std::string next(const std::string& topic) const;

 private:
  Folder folder_;
  std::string port_;
  std::unique_ptr<Server> server_;
};

}  // namespace leafwise::test
