#include "remote/hub.hpp"

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"

namespace leafwise::remote {
namespace {

using namespace std::chrono_literals;

/// Readers of one sample follow each other more closely than this.
constexpr auto between_rounds = 25ms;

}  // namespace

std::shared_ptr<Hub> Hub::of(const mqtt::Broker& broker) {
  static std::mutex mutex;
  static std::map<mqtt::Broker, std::weak_ptr<Hub>> hubs;
  const std::scoped_lock lock(mutex);
  std::shared_ptr<Hub> hub = hubs[broker].lock();
  if (!hub) {
    hubs[broker] = hub = std::make_shared<Hub>(broker);
  }
  return hub;
}

std::shared_ptr<Track> Hub::follow(const std::string& ncap, const std::string& result) {
  const std::scoped_lock lock(mutex_);
  std::shared_ptr<Track> track = topics_[exchange::result_topic(ncap, result)].track.lock();
  if (!track) {
    track = std::make_shared<Track>(ncap, result);
    topics_[exchange::result_topic(ncap, result)] = {track, false};
    topics_[exchange::leaves_topic(ncap, result)] = {track, true};
    hosts_.try_emplace(exchange::presence_topic(ncap));
  }
  return track;
}

void Hub::connect(Clock::duration timeout) {
  std::unique_lock lock(mutex_);
  const auto deadline = Clock::now() + timeout;
  const bool is_first = !client_;
  if (is_first) {
    client_ = std::make_unique<mqtt::Client>(broker_, static_cast<mqtt::Listener&>(*this));
  }
  const mqtt::Link::Token token = ++asked_;
  client_->wake();
  changed_.wait_until(lock, deadline, [&] {
    return answered_ >= token || !fault_.empty() || (!is_first && !is_connected_);
  });
  // Two routes may not be at one sample until the slower has delivered again.
  while (is_first && is_connected_ && !choose() && Clock::now() < deadline) {
    changed_.wait_for(lock, 5ms);
  }
  last_read_ = is_first ? Clock::now() : Clock::time_point();
}

bool Hub::choose() {
  std::vector<std::shared_ptr<Track>> tracks;
  for (const auto& [name, topic] : topics_) {
    if (auto track = topic.track.lock(); track && !topic.is_for_leaves) {
      tracks.push_back(std::move(track));
    }
  }
  served_.clear();
  return Track::choose(tracks);
}

std::vector<News> Hub::read(const void* reader, std::span<const std::shared_ptr<Track>> tracks) {
  const std::scoped_lock lock(mutex_);
  if (served_.contains(reader) || Clock::now() - last_read_ > between_rounds) {
    choose();
  }
  served_.insert(reader);
  auto all = transformed(tracks, [&](const auto& track) { return news_of(*track); });
  last_read_ = Clock::now();
  return all;
}

News Hub::news_of(const Track& track) const {
  const exchange::Presence& host = hosts_.at(exchange::presence_topic(track.ncap())).presence;
  const auto& arrival = track.chosen();
  const auto with = [&](Status status, const std::string& reason) {
    return News{arrival, status, reason, track.dropped()};
  };
  const Status without_news = arrival ? Status::stale : Status::missing;
  const std::string ncap = text::quote(track.ncap());
  if (!is_connected_) {
    return with(without_news, fault_.empty() ? "the broker has not answered yet" : fault_);
  }
  if (host.is_online && host.has_twin) {
    return with(Status::invalid, fmt::format("two live hosts are named {}; rename one", ncap));
  }
  if (!host.is_online) {
    return with(without_news, fmt::format("the host {} is not online; check its name, and that it "
                                          "runs with --mqtt",
                                          ncap));
  }
  if (!arrival || arrival->age() > 1 || arrival->message.origin.run != host.run) {
    const char* remedy =
        arrival ? "check that it keeps up, and that both clocks are right" : "check the name";
    return with(without_news, fmt::format("the host {} has sent no recent result {}; {}", ncap,
                                          text::quote(track.result()),
                                          track.fault().empty() ? remedy : track.fault()));
  }
  return with(Status::good, "");
}

void Hub::on_connect(mqtt::Link& /*link*/) {
  const std::scoped_lock lock(mutex_);
  is_connected_ = true;
  fault_.clear();
  sent_ = 0;
  for (auto& [name, host] : hosts_) {
    host = {};
  }
  for (auto& [name, topic] : topics_) {
    topic.is_subscribed = false;
  }
}

void Hub::on_loss(const std::string& fault) {
  const std::scoped_lock lock(mutex_);
  is_connected_ = false;
  fault_ = fault;
  changed_.notify_all();
}

void Hub::on_turn(mqtt::Link& link) {
  const std::scoped_lock lock(mutex_);
  if (sent_ == asked_) {
    return;
  }
  for (auto& [name, host] : hosts_) {
    if (!std::exchange(host.is_subscribed, true)) {
      link.subscribe(name);
    }
  }
  std::erase_if(topics_, [&](const auto& entry) {
    const bool is_over = entry.second.track.expired();
    if (is_over) {
      link.unsubscribe(entry.first);
    }
    return is_over;
  });
  for (auto& [name, topic] : topics_) {
    if (!std::exchange(topic.is_subscribed, true)) {
      link.subscribe(name);
    }
  }
  link.mark(sent_ = asked_);
}

void Hub::on_answer(mqtt::Link::Token token, const std::string& /*refusal*/) {
  const std::scoped_lock lock(mutex_);
  answered_ = token;
  changed_.notify_all();
}

void Hub::on_message(mqtt::Link& link, const mqtt::Message& message) {
  const std::scoped_lock lock(mutex_);
  if (const auto host = hosts_.find(message.topic); host != hosts_.end()) {
    try {
      exchange::Presence& known = host->second.presence;
      // The will of an earlier run may come after the next has begun.
      if (auto told = exchange::read_presence(message.payload);
          told.is_online || told.run == known.run) {
        known = std::move(told);
      }
    } catch (const Refusal&) {  // NOLINT(bugprone-empty-catch): the host soon says it again.
    }
    return;
  }
  const auto topic = topics_.find(message.topic);
  const auto track = topic != topics_.end() ? topic->second.track.lock() : nullptr;
  if (!track) {
    link.unsubscribe(message.topic);
  } else if (topic->second.is_for_leaves) {
    track->take_leaves(message.payload);
  } else if (!track->take_result(message.payload, message.is_retained) &&
             Clock::now() - asked_for_leaves_ > 100ms) {
    // That brings what is retained again.
    link.subscribe(exchange::leaves_topic(track->ncap(), track->result()));
    asked_for_leaves_ = Clock::now();
  }
}

}  // namespace leafwise::remote
