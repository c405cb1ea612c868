#pragma once

// Bytes to and from a socket, a serial port or a USBTMC file. Only stream.cpp sees Asio.

#include <memory>
#include <string>
#include <string_view>

#include "transport/endpoint.hpp"

namespace leafwise::transport {

/// A fault throws a std::system_error, whose code is timed_out where the deadline passed.
class Stream {
 public:
  virtual ~Stream() = default;

  virtual void write(std::string_view bytes, Clock::time_point deadline) = 0;
  /// At least one byte.
  virtual std::string read_some(Clock::time_point deadline) = 0;
  /// Drops what has arrived, without waiting. True if the stream was open, and held nothing but
  /// perhaps the LF that follows a CR.
  virtual bool drain() = 0;
};

std::unique_ptr<Stream> open_stream(const Endpoint& endpoint);

}  // namespace leafwise::transport
