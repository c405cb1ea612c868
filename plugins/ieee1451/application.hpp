#pragma once

#include <condition_variable>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "broker/settings.hpp"
#include "common/dot16/message.hpp"
#include "common/mqtt/client.hpp"

namespace leafwise::ieee1451 {

/// The application's side of IEEE 1451.1.6: it sends a command, and waits for the reply.
class Application final : private mqtt::Listener {
 public:
  /// Touches no network until it is asked.
  explicit Application(const sdk::DeviceConfig& config);

  /// Nothing if no reply comes in time. Throws while there is no broker.
  std::optional<dot16::Message> ask(dot16::Message command);

  [[nodiscard]] const std::string& topic() const { return command_topic_; }
  [[nodiscard]] std::uint64_t dropped();

 private:
  void on_connect(mqtt::Link& link) override;
  void on_loss(const std::string& fault) override;
  void on_message(mqtt::Link& link, const mqtt::Message& message) override;
  void on_turn(mqtt::Link& link) override;

  mqtt::Broker broker_;
  Clock::duration timeout_;
  std::string command_topic_;
  std::string reply_topic_;
  std::string id_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::string fault_;
  std::optional<dot16::Message> command_;
  bool is_sent_ = false;
  std::optional<dot16::Message> reply_;
  std::uint64_t dropped_ = 0;
  std::unique_ptr<mqtt::Client> client_;
};

}  // namespace leafwise::ieee1451
