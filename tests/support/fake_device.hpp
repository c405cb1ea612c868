#pragma once

// A device for a plugin to talk to, on loopback or a pseudo-terminal.

#include <atomic>
#include <functional>
#include <optional>
#include <string>
#include <thread>

namespace leafwise::test {

struct Reply {
  std::string bytes;
  bool hangs_up = false;
};

/// Takes one whole request from the front of the input, or gives nothing if there is none.
using Responder = std::function<std::optional<Reply>(std::string& input)>;

/// For requests that are lines.
Responder by_line(std::function<Reply(const std::string& line)> answer);

enum class Wire { tcp, terminal };

/// It serves one connection at a time, as many instruments do.
class FakeDevice {
 public:
  FakeDevice(Wire wire, Responder responder);
  FakeDevice(const FakeDevice&) = delete;
  FakeDevice& operator=(const FakeDevice&) = delete;
  ~FakeDevice();

  [[nodiscard]] const std::string& address() const { return address_; }
  [[nodiscard]] int connections() const { return connections_; }

 private:
  [[nodiscard]] bool wait_for(int descriptor) const;
  void converse(int descriptor, Wire wire);

  Responder responder_;
  std::string address_;
  int own_end_ = -1;
  int other_end_ = -1;
  std::atomic<int> connections_ = 0;
  std::atomic<bool> is_over_ = false;
  std::thread thread_;
};

}  // namespace leafwise::test
