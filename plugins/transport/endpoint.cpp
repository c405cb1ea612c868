#include "transport/endpoint.hpp"

#include <tuple>

#include "common/text/number.hpp"

namespace leafwise::transport {
namespace {

bool is_port(const std::string& digits) {
  return digits.size() <= 5 && text::try_bare<std::uint16_t>(digits) > 0;
}

/// "meter", "meter:5025" or "[::1]:5025"
void read_host(std::string rest, const std::string& default_port, Endpoint& endpoint) {
  if (rest.ends_with('/')) {
    rest.pop_back();
  }
  const std::size_t colon = rest.find(':', rest.starts_with('[') ? rest.find(']') : 0);
  endpoint.host = rest.substr(0, colon);
  endpoint.port = colon == std::string::npos ? default_port : rest.substr(colon + 1);
  std::erase_if(endpoint.host, [](char c) { return c == '[' || c == ']'; });
}

void read_framing(const sdk::DeviceConfig& config, Endpoint& endpoint) {
  // libmodbus takes 9600 in silence for a rate that it does not know.
  const std::vector<std::string_view> rates{"300",    "600",    "1200",  "2400",  "4800",
                                            "9600",   "19200",  "38400", "57600", "115200",
                                            "230400", "460800", "921600"};
  endpoint.baud = std::stoi(std::string(rates[config.choice("baud", rates, 5)]));
  const std::vector<std::string_view> framings{"8N1", "8N2", "8E1", "8O1",
                                               "7E1", "7E2", "7O1", "7O2"};
  const std::string_view framing = framings[config.choice("framing", framings, 0)];
  endpoint.data_bits = framing[0] - '0';
  endpoint.parity = framing[1];
  endpoint.stop_bits = framing[2] - '0';
  endpoint.has_handshake = config.choice("handshake", {"none", "rtscts"}, 0) == 1;
}

}  // namespace

std::string Endpoint::identity() const {
  std::error_code absent;
  const auto resolved = std::filesystem::weakly_canonical(path, absent);
  if (host.empty()) {
    return absent ? path : resolved.string();
  }
  return host + " " + port;
}

bool Endpoint::has_framing_of(const Endpoint& other) const {
  return !host.empty() || std::tie(baud, data_bits, parity, stop_bits, has_handshake) ==
                              std::tie(other.baud, other.data_bits, other.parity, other.stop_bits,
                                       other.has_handshake);
}

Endpoint read_endpoint(const sdk::DeviceConfig& config, const std::string& default_port) {
  Endpoint endpoint{config.text("address")};
  const std::string& address = endpoint.address;
  if (address.starts_with("tcp://")) {
    read_host(address.substr(6), default_port, endpoint);
  } else if (address.starts_with("serial:///")) {
    endpoint.path = address.substr(9);
  } else if (address.find('/') != std::string::npos && address.find("://") == std::string::npos) {
    endpoint.path = config.path("address");
  }
  if (endpoint.path.empty() && (endpoint.host.empty() || !is_port(endpoint.port))) {
    config.refuse("address", "write tcp://HOST:PORT, or a device file such as /dev/ttyUSB0");
  }
  read_framing(config, endpoint);
  endpoint.timeout = std::chrono::duration<double>(config.amount("timeout", "s", 2));
  if (endpoint.timeout.count() < 1e-3 || endpoint.timeout.count() > 300) {
    config.refuse("timeout", "give 1 ms to 300 s, with its unit");
  }
  return endpoint;
}

std::vector<sdk::Setting> with_endpoint_settings(const std::vector<sdk::Setting>& own) {
  std::vector<sdk::Setting> all{{"address", "tcp://HOST:PORT, or a device file", true, true},
                                {"timeout", "for each whole reply; 2 s by default"},
                                {"baud", "of a serial port; 9600 by default"},
                                {"framing", "of a serial port; 8N1 by default"}};
  all.insert(all.end(), own.begin(), own.end());
  return all;
}

}  // namespace leafwise::transport
