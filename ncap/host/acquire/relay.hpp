#pragma once

// Leaves on their way out of this host, and into it.
//
// Inside a host, the present reading's leaves have their lasting identities. Outside, one that is
// not the same in every reading also holds its reading, and so cancels only against that.

#include <memory>
#include <string>

#include "framework/exchange/messages.hpp"
#include "framework/host/reading.hpp"
#include "framework/measure/estimate.hpp"

namespace leafwise::ncap {

/// Tells this run of the program from every other, on any host.
const std::string& this_run();

/// The leaf as it must be known outside the host that is so named, in that sample of this run. Its
/// label names the host that it comes from.
Leaf outside(const Leaf& leaf, const std::string& host, std::uint64_t sample);

/// What lasts of such a leaf, and what must be added to its identity for this reading.
std::pair<exchange::Description, std::string> describe(const Leaf& leaf);

/// Turns the messages that come with one channel's readings into leaves.
class Relay {
 public:
  /// Gives the reading its provenance, or makes it invalid.
  void take(host::Reading& reading);

 private:
  host::Relayed last_;
  exchange::Leaves leaves_;
  std::shared_ptr<const Estimate> provenance_;
};

}  // namespace leafwise::ncap
