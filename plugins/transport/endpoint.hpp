#pragma once

// Where a device is, from the settings that every plugin with a port has.

#include <chrono>
#include <leafwise/plugin.hpp>
#include <string>
#include <vector>

#include "common/text/time.hpp"

namespace leafwise::transport {

struct Endpoint {
  /// As it was written.
  std::string address;
  /// Of a TCP connection.
  std::string host;
  std::string port;
  /// Of a device file, where there is no host.
  std::string path;

  int baud = 0;
  int data_bits = 0;
  /// N, E or O.
  char parity = 0;
  int stop_bits = 0;
  bool has_handshake = false;

  /// For opening, and for each whole reply.
  std::chrono::duration<double> timeout{};

  [[nodiscard]] Clock::time_point deadline() const {
    return Clock::now() + std::chrono::duration_cast<Clock::duration>(timeout);
  }
  /// The same for every spelling of one port.
  [[nodiscard]] std::string identity() const;
  [[nodiscard]] bool has_framing_of(const Endpoint& other) const;
};

/// Without a `default_port`, the address must have one.
Endpoint read_endpoint(const sdk::DeviceConfig& config, const std::string& default_port);

/// The endpoint's settings, and then the plugin's own.
std::vector<sdk::Setting> with_endpoint_settings(const std::vector<sdk::Setting>& own);

}  // namespace leafwise::transport
