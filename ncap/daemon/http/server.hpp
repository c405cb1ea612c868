#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "ncap/daemon/http/access.hpp"
#include "ncap/daemon/http/message.hpp"

namespace leafwise::ncap::http {

struct Event {
  std::uint64_t id = 0;
  /// In one line.
  std::shared_ptr<const std::string> data;
};

/// What a server serves. It is called on the server's thread only.
class Service {
 public:
  virtual ~Service() = default;

  virtual Response answer(const Request& request) = 0;
  virtual Event latest_event() = 0;
};

/// HTTP/1.1 on one thread of its own, with limits on all that a client can take up.
class Server {
 public:
  /// Claims the address, or refuses it. Clients wait until start().
  explicit Server(Address address);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server();

  /// With the port that it got.
  [[nodiscard]] const Address& address() const { return address_; }

  void start(std::unique_ptr<Service> service);
  /// Once it returns, the service is called no more.
  void stop();
  /// From any thread: there is a new event. A client that is behind gets only the latest.
  void announce();

 private:
  class Listener;

  Address address_;
  std::unique_ptr<Listener> listener_;
};

}  // namespace leafwise::ncap::http
