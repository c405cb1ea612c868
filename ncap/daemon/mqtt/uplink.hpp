#pragma once

#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "ncap/daemon/mqtt/dot16_server.hpp"
#include "ncap/daemon/mqtt/outbox_file.hpp"
#include "ncap/daemon/mqtt/packer.hpp"
#include "ncap/daemon/mqtt/uplink_state.hpp"

namespace leafwise::ncap {

/// The daemon at its broker. One thread packs and saves results, and the client's sends them, so
/// that measuring waits for neither.
class Uplink final : private mqtt::Listener {
 public:
  /// With an `outbox` file, results that wait outlast a restart. Refuses one that it can never use.
  Uplink(const UplinkSettings& settings, const std::string& ncap,
         const std::optional<std::string>& outbox);
  Uplink(const Uplink&) = delete;
  Uplink& operator=(const Uplink&) = delete;
  /// Gives the broker a moment to take what waits, and saves the rest.
  ~Uplink() override;

  void add(std::shared_ptr<const PublishedSample> sample, const Timing& timing);
  [[nodiscard]] UplinkState state() const;

 private:
  void run();
  void save(std::unique_lock<std::mutex>& lock, std::uint64_t last);

  void on_connect(mqtt::Link& link) override;
  void on_loss(const std::string& fault) override;
  void on_message(mqtt::Link& link, const mqtt::Message& message) override;
  void on_answer(mqtt::Link::Token token, const std::string& refusal) override;
  void on_turn(mqtt::Link& link) override;
  void on_leave(mqtt::Link& link) override { server_.depart(link); }
  void hear_namesake(const mqtt::Message& message);
  void tell_presence(mqtt::Link& link);

  std::string ncap_;
  mqtt::Broker broker_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::pair<std::shared_ptr<const PublishedSample>, Timing>> unpacked_;
  std::shared_ptr<const PublishedSample> latest_;
  Outbox outbox_;
  UplinkState state_;
  bool is_stopping_ = false;

  // For the packing thread.
  Packer packer_;
  std::unique_ptr<OutboxFile> file_;
  /// The file has none of the results after this one.
  std::uint64_t saved_ = 0;
  bool is_file_empty_ = false;

  // For the client's thread.
  Dot16Server server_;
  /// The leaves that this connection has had, by their topics.
  std::map<std::string, std::shared_ptr<const mqtt::Message>> described_;
  /// When each other run of this name was last heard.
  std::map<std::string, Clock::time_point> twins_;
  Clock::time_point next_presence_;
  Clock::time_point next_reminder_;
  Clock::time_point last_refused_;

  std::unique_ptr<mqtt::Client> client_;
  std::thread thread_;
};

}  // namespace leafwise::ncap
