#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <thread>

#include "common/mqtt/broker.hpp"
#include "common/text/descriptor.hpp"

namespace leafwise::mqtt {

struct Message {
  std::string topic;
  std::string payload;
  bool is_retained = false;
};

/// One connection to a broker. Nothing is carried over from one to the next.
class Link {
 public:
  using Token = std::uint64_t;

  virtual ~Link() = default;

  /// At most once.
  virtual void subscribe(const std::string& topic) = 0;
  virtual void unsubscribe(const std::string& topic) = 0;
  virtual void send(const Message& message) = 0;
  /// At least once. The broker's answer comes with the token.
  virtual void deliver(const Message& message, Token token) = 0;
  /// The token comes back once the broker has dealt with all that came before, and so has sent the
  /// retained messages of earlier subscriptions.
  virtual void mark(Token token) = 0;
};

/// It is called on its client's thread only.
class Listener {
 public:
  virtual ~Listener() = default;

  virtual void on_connect(Link& link) = 0;
  /// Also after each attempt that fails.
  virtual void on_loss(const std::string& fault) = 0;
  /// A message is retained only if it was stored before the subscription.
  virtual void on_message(Link& link, const Message& message) = 0;
  /// `refusal` is empty if the broker took the message.
  virtual void on_answer(Link::Token /*token*/, const std::string& /*refusal*/) {}
  /// While it is connected: after each event and each wake(), and at least once a second.
  virtual void on_turn(Link& /*link*/) {}
  virtual void on_leave(Link& /*link*/) {}
};

/// A thread that keeps connecting to a broker, by MQTT 5 or else 3.1.1. With TLS, the broker's
/// certificate and name are verified.
class Client {
 public:
  /// The broker publishes `will` when the connection ends, for whatever reason.
  Client(Broker broker, Listener& listener, std::optional<Message> will = std::nullopt);
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;
  ~Client();

  /// From any thread.
  void wake() const;

 private:
  class Attempt;

  void run();

  Broker broker_;
  Listener& listener_;
  std::optional<Message> will_;
  Descriptor alarm_;
  std::atomic<bool> is_stopping_ = false;
  bool speaks_version_5_ = true;
  std::thread thread_;
};

}  // namespace leafwise::mqtt
