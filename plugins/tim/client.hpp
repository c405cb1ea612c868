#pragma once

// The commands of IEEE 1451.0-2007. A command is a channel in two octets, a class, a function, a
// length in two, and arguments. A reply is a flag of success, a length in two, and data.

#include <optional>
#include <string>

#include "dot0/octets.hpp"
#include "transport/link.hpp"

namespace leafwise::tim {

using namespace dot0;

/// Channel 0 is the module itself. Use it during a turn of the link.
class Client {
 public:
  explicit Client(transport::Link& link) : link_(link) {}

  /// Nothing if the module does not have it.
  std::optional<Frame> read_teds(int channel, TedsClass which);
  /// Holds the size and checksum of a TEDS, and so changes with it.
  std::string query_teds(int channel, TedsClass which);
  /// Has the channel take a sample whenever it is read.
  void start(int channel);
  /// Nothing if the module reports a failure.
  std::optional<std::string> read_sample(int channel);

 private:
  void send(int channel, Command command, const std::string& arguments, const std::string& subject);
  std::optional<std::string> receive();
  void request_segment(int channel, TedsClass which, std::size_t offset);

  transport::Link& link_;
};

}  // namespace leafwise::tim
