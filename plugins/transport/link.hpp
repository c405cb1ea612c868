#pragma once

// A conversation of requests and replies on a port that others may use too.

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "transport/endpoint.hpp"

namespace leafwise::transport {

class Link {
 public:
  /// Touches no hardware.
  explicit Link(Endpoint endpoint);
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link();

  /// Runs `talk` with the port open and to itself. If that throws, the port is closed.
  ///
  /// `is_resumed` is false at first, after a fault, after bytes that nobody asked for, and after
  /// another Link's turn. The device may then be another or set up otherwise, and a late reply may
  /// be on its way, so `talk` must get back in step before it believes a reading.
  void take_turn(const std::function<void(bool is_resumed)>& talk);

  // Only during a turn. The time-out runs from the last send.

  /// `subject` names the request in messages.
  void send(std::string_view bytes, std::string subject);
  std::string receive(std::size_t count);
  /// Without the CR and LF around it, and never empty.
  std::string receive_line(char terminator);

 private:
  struct Port;

  void open();
  void fill();
  [[noreturn]] void explain(const std::system_error& error) const;

  Endpoint endpoint_;
  std::shared_ptr<Port> port_;
  Clock::time_point deadline_;
  std::string subject_;
  std::string unread_;
  /// Since the last send.
  std::string received_;
};

}  // namespace leafwise::transport
