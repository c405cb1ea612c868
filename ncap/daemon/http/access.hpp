#pragma once

// Where the daemon listens, and whom it answers.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ncap/daemon/http/message.hpp"

namespace leafwise::ncap::http {

struct Address {
  /// In numbers, without brackets.
  std::string host = "127.0.0.1";
  /// 0 for any that is free.
  std::uint16_t port = 1451;

  [[nodiscard]] bool is_loopback() const;
  bool operator==(const Address&) const = default;
};

/// "127.0.0.1:1451", "[::1]:1451", "localhost:1451" or a port alone. Anything else is refused.
Address parse_address(const std::string& text);
std::string to_string(const Address& address);

struct Access {
  /// Empty for none.
  std::string token;
  /// Further names by which clients may call this machine.
  std::vector<std::string> hosts;
};

/// The answer to a request that is not let in.
///
/// A page on another site can point its own name at this machine, and so reach a daemon on
/// loopback through a user's browser. Its requests bear that name as their Host.
std::optional<Response> turn_away(const Request& request, const Access& access);

}  // namespace leafwise::ncap::http
