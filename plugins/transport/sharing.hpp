#pragma once

// One port may serve several TEDS files, and several programs. They take turns.

#include <map>
#include <memory>
#include <mutex>

#include "common/text/descriptor.hpp"
#include "transport/endpoint.hpp"

namespace leafwise::transport {

/// The one Port of this plugin for that endpoint. A Port is made from an Endpoint, and keeps it.
template <class Port>
std::shared_ptr<Port> share(const Endpoint& endpoint) {
  static std::mutex mutex;
  static std::map<std::string, std::weak_ptr<Port>> ports;
  const std::lock_guard lock(mutex);
  std::weak_ptr<Port>& slot = ports[endpoint.identity()];
  std::shared_ptr<Port> port = slot.lock();
  if (!port) {
    slot = port = std::make_shared<Port>(endpoint);
  } else if (!port->endpoint.has_framing_of(endpoint)) {
    throw std::invalid_argument("another file uses " + endpoint.address +
                                " with another baud rate or framing; make them agree");
  }
  return port;
}

/// Keeps other programs that honour flock(2) off a device file. It does nothing for TCP.
class FileLock {
 public:
  /// Throws if the file is absent or no device, or stays locked until the time-out.
  explicit FileLock(const Endpoint& endpoint);

 private:
  Descriptor file_;
};

}  // namespace leafwise::transport
