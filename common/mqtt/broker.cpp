#include "common/mqtt/broker.hpp"

#include <mosquitto.h>

#include <fstream>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::mqtt {
namespace {

bool is_utf8(std::string_view text) {
  return mosquitto_validate_utf8(text.data(), static_cast<int>(text.size())) == MOSQ_ERR_SUCCESS;
}

[[noreturn]] void refuse_url() {
  refuse(
      "it is no broker's URL; write mqtt://HOST[:PORT], or mqtts://HOST[:PORT] for TLS, and give a "
      "user and a password as settings of their own");
}

std::string decoded(std::string_view text) {
  const auto plain = text::percent_decoded(text);
  if (!plain) {
    refuse_url();
  }
  return *plain;
}

}  // namespace

Broker parse_broker(std::string_view url) {
  const std::size_t scheme_end = url.find("://");
  const std::string scheme = text::lower(text::trim(url.substr(0, scheme_end)));
  if (scheme_end == std::string::npos || (scheme != "mqtt" && scheme != "mqtts")) {
    refuse_url();
  }
  Broker broker{.port = scheme == "mqtts" ? 8883 : 1883, .has_tls = scheme == "mqtts"};
  std::string_view rest = text::trim(url.substr(scheme_end + 3));
  if (const std::size_t at = rest.rfind('@'); at != std::string::npos) {
    const std::size_t colon = std::min(rest.find(':'), at);
    broker.user = decoded(rest.substr(0, colon));
    broker.password = colon < at ? decoded(rest.substr(colon + 1, at - colon - 1)) : "";
    rest.remove_prefix(at + 1);
  }
  rest.remove_suffix(rest.ends_with('/') ? 1 : 0);
  if (const std::size_t colon = rest.rfind(':');
      colon != std::string::npos && !rest.ends_with(']')) {
    broker.port = text::try_bare<std::uint16_t>(rest.substr(colon + 1)).value_or(0);
    if (broker.port == 0) {
      refuse_url();
    }
    rest = rest.substr(0, colon);
  }
  const bool is_in_brackets = rest.starts_with('[') && rest.ends_with(']');
  broker.host = is_in_brackets ? rest.substr(1, rest.size() - 2) : rest;
  if (broker.host.empty() ||
      broker.host.find_first_of(is_in_brackets ? "/? " : "/? :") != std::string::npos) {
    refuse_url();
  }
  return broker;
}

void check(const Broker& broker) {
  if (!broker.ca_file.empty() && !broker.has_tls) {
    refuse("certificates are given, but the URL has no TLS; start it with mqtts://");
  }
  if (!broker.ca_file.empty() && !std::ifstream(broker.ca_file)) {
    refuse("cannot read the certificates in {}; check the path and its permissions",
           broker.ca_file);
  }
  if (broker.user.empty() && !broker.password.empty()) {
    refuse("a password is given, but no user; give both");
  }
}

std::string to_string(const Broker& broker) {
  const bool has_colons = broker.host.find(':') != std::string::npos;
  return fmt::format("{}://{}:{}", broker.has_tls ? "mqtts" : "mqtt",
                     has_colons ? "[" + broker.host + "]" : broker.host, broker.port);
}

std::string topic_level(std::string_view name) {
  const bool is_text = is_utf8(text::printable(name));
  std::string level;
  for (const char c : name) {
    const auto code = static_cast<unsigned char>(c);
    const bool is_plain = code >= 0x80 ? is_text
                                       : code >= ' ' && code != 0x7F &&
                                             std::string_view("/+#%").find(c) == std::string::npos;
    level += is_plain ? std::string(1, c) : fmt::format("%{:02X}", code);
  }
  return level;
}

bool is_topic(const std::string& text) {
  return !text.empty() && is_utf8(text) &&
         mosquitto_pub_topic_check(text.c_str()) == MOSQ_ERR_SUCCESS;
}

}  // namespace leafwise::mqtt
