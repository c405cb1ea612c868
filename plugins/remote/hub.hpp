#pragma once

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <span>
#include <string>

#include "common/mqtt/client.hpp"
#include "remote/track.hpp"

namespace leafwise::remote {

/// What is known of a result at one moment.
struct News {
  /// Null while there is none.
  std::shared_ptr<const Arrival> arrival;
  /// The status that it has at best, as its host or the broker may be gone.
  Status status = Status::good;
  std::string reason;
  std::uint64_t dropped = 0;
};

/// The one connection of all devices to a broker. They share it so that their results can be kept
/// in step.
class Hub final : private mqtt::Listener {
 public:
  /// Touches no network.
  static std::shared_ptr<Hub> of(const mqtt::Broker& broker);
  explicit Hub(mqtt::Broker broker) : broker_(std::move(broker)) {}

  /// The result is followed for as long as the track is held.
  std::shared_ptr<Track> follow(const std::string& ncap, const std::string& result);

  /// Waits for what the broker has retained, but not for a host that is away.
  void connect(Clock::duration timeout);
  /// Readers that ask at about the same time get the same choice of samples.
  std::vector<News> read(const void* reader, std::span<const std::shared_ptr<Track>> tracks);

 private:
  struct Topic {
    std::weak_ptr<Track> track;
    bool is_for_leaves = false;
    bool is_subscribed = false;
  };
  struct Host {
    exchange::Presence presence;
    bool is_subscribed = false;
  };

  void on_connect(mqtt::Link& link) override;
  void on_loss(const std::string& fault) override;
  void on_message(mqtt::Link& link, const mqtt::Message& message) override;
  void on_answer(mqtt::Link::Token token, const std::string& refusal) override;
  void on_turn(mqtt::Link& link) override;

  bool choose();
  [[nodiscard]] News news_of(const Track& track) const;

  mqtt::Broker broker_;
  std::mutex mutex_;
  std::condition_variable changed_;
  /// Both by topic. That of a result's leaves sorts before its own, and so is subscribed to first.
  std::map<std::string, Topic> topics_;
  std::map<std::string, Host> hosts_;
  bool is_connected_ = false;
  std::string fault_;
  /// Counts the calls of connect(), and how many of them have been sent and answered.
  mqtt::Link::Token asked_ = 0;
  mqtt::Link::Token sent_ = 0;
  mqtt::Link::Token answered_ = 0;
  Clock::time_point asked_for_leaves_;

  std::set<const void*> served_;
  Clock::time_point last_read_;
  std::unique_ptr<mqtt::Client> client_;
};

}  // namespace leafwise::remote
