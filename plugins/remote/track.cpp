#include "remote/track.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/refusal.hpp"

namespace leafwise::remote {
namespace {

constexpr std::size_t most_descriptions = 4;
constexpr std::size_t most_arrivals = 256;
constexpr int most_passes = 8;
/// The age up to which an arrival is waited for, or gone back to.
constexpr double young = 0.75;

/// For each run, the sample and the period of the track that is furthest behind.
auto furthest_behind(std::span<Track* const> tracks) {
  std::map<std::string, std::pair<std::uint64_t, double>> behind;
  for (const Track* track : tracks) {
    for (const auto& [run, sample] : track->chosen()->samples) {
      const std::pair own(sample, track->chosen()->message.period);
      auto& least = behind.try_emplace(run, own).first->second;
      least = std::min(least, own);
    }
  }
  return behind;
}

}  // namespace

double Arrival::age() const {
  return std::max(std::abs(in_seconds(now() - message.time)), in_seconds(Clock::now() - time)) /
         message.lifetime;
}

void Track::drop(const std::string& why) {
  ++dropped_;
  fault_ = why;
}

void Track::take_leaves(const std::string& payload) {
  if (payload.empty() || (!descriptions_.empty() && *descriptions_.front().payload == payload)) {
    return;
  }
  try {
    descriptions_.push_front(
        {exchange::read_leaves(payload), std::make_shared<const std::string>(payload)});
  } catch (const Refusal& refusal) {
    drop(refusal.what());
    return;
  }
  if (descriptions_.size() > most_descriptions) {
    descriptions_.pop_back();
  }
  if (!waiting_.empty()) {
    take_result(std::exchange(waiting_, ""), true);
  }
}

bool Track::is_in_order(const exchange::ResultMessage& message) const {
  if (arrivals_.empty()) {
    return true;
  }
  const Arrival& last = *arrivals_.back();
  const bool is_later = message.time > last.message.time;
  if (message.origin.run != last.message.origin.run) {
    return is_later || last.age() > 1;
  }
  // One message with a wrong number must not shut out all that follow.
  return message.origin.sample > last.message.origin.sample || (is_later && last.age() > 1);
}

bool Track::take_result(const std::string& payload, bool is_retained) {
  // The host has taken the result out of its rig.
  if (payload.empty()) {
    arrivals_.clear();
    return true;
  }
  try {
    Arrival arrival{exchange::read_result(payload), payload, nullptr, Clock::now()};
    const exchange::ResultMessage& message = arrival.message;
    if (message.origin.host != ncap_ || message.origin.result != result_) {
      refuse("the message is of another result than its topic says");
    }
    if (!is_in_order(message)) {
      // What is retained comes again with each connection.
      dropped_ += is_retained ? 0 : 1;
      return true;
    }
    const auto description = std::ranges::find_if(descriptions_, [&](const Description& one) {
      return one.leaves.version == message.leaves;
    });
    if (description == descriptions_.end()) {
      dropped_ += std::exchange(waiting_, payload).empty() ? 0 : 1;
      fault_ = "the description of its leaves has not come";
      return false;
    }
    if (!std::ranges::equal(description->leaves.leaves, message.components, {},
                            &exchange::Description::identity, &exchange::Component::identity)) {
      refuse("the message has other components than leaves");
    }
    arrival.leaves = description->payload;
    for (const Origin& input : message.inputs) {
      std::uint64_t& sample = arrival.samples[input.run];
      sample = std::max(sample, input.sample);
    }
    arrival.samples[message.origin.run] = message.origin.sample;
    if (arrivals_.size() >= most_arrivals) {
      arrivals_.pop_front();
    }
    arrivals_.push_back(std::make_shared<const Arrival>(std::move(arrival)));
    fault_.clear();
  } catch (const Refusal& refusal) {
    drop(refusal.what());
  }
  return true;
}

bool Track::hold_back(const std::string& run, std::uint64_t sample) {
  for (auto at = std::ranges::find(arrivals_, chosen_);; --at) {
    const auto own = (*at)->samples.find(run);
    if ((*at)->age() > young || own == (*at)->samples.end() || own->second < sample) {
      // It never had that sample, or would be too old with it.
      return false;
    }
    // Where the other is behind all that is left, this one stands still until it has caught up.
    if (own->second == sample || at == arrivals_.begin()) {
      return std::exchange(chosen_, *at) != *at;
    }
  }
}

bool Track::choose(std::span<const std::shared_ptr<Track>> tracks) {
  std::vector<Track*> live;
  for (const auto& track : tracks) {
    auto& arrivals = track->arrivals_;
    if (const auto last = std::ranges::find(arrivals, track->chosen_); last != arrivals.end()) {
      arrivals.erase(arrivals.begin(), last);
    }
    track->chosen_ = arrivals.empty() ? nullptr : arrivals.back();
    if (track->chosen_ && track->chosen_->age() <= young) {
      live.push_back(track.get());
    }
  }
  bool agree = true;
  bool has_moved = true;
  for (int pass = 0; pass < most_passes && has_moved; ++pass) {
    auto behind = furthest_behind(live);
    agree = true;
    has_moved = false;
    for (Track* track : live) {
      for (const auto before = track->chosen_; const auto& [run, sample] : before->samples) {
        // A host that is much slower cannot be kept in step with.
        if (const auto [least, period] = behind[run];
            sample > least && 2 * period <= before->message.lifetime) {
          agree = false;
          has_moved = track->hold_back(run, least) || has_moved;
        }
      }
    }
  }
  return agree;
}

}  // namespace leafwise::remote
