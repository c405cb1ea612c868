#pragma once

#include <compare>
#include <string>
#include <string_view>

namespace leafwise::mqtt {

struct Broker {
  std::string host;
  int port = 1883;
  bool has_tls = false;
  std::string user;
  std::string password;
  /// The certificates to trust. Empty for the system's.
  std::string ca_file;

  auto operator<=>(const Broker&) const = default;
};

/// mqtt://[USER[:PASSWORD]@]HOST[:PORT], or mqtts:// for TLS. A refusal does not repeat the text.
Broker parse_broker(std::string_view url);
/// Refuses settings that would not do what they seem to.
void check(const Broker& broker);
/// Its URL, without the user and the password.
std::string to_string(const Broker& broker);

/// Any name as one level of a topic: / + # %, control characters and what is no UTF-8 become %XX.
std::string topic_level(std::string_view name);
/// Whether a message can have it: it is not empty, and has no wildcard.
bool is_topic(const std::string& text);

}  // namespace leafwise::mqtt
