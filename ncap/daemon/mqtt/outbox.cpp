#include "ncap/daemon/mqtt/outbox.hpp"

#include <algorithm>

#include "framework/exchange/messages.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::size_t most_under_way = 200;
constexpr std::size_t most_bytes = std::size_t{512} << 20U;

/// As if its leaves were its own, which those of a mean may be.
std::size_t size_of(const OutgoingResult& outgoing) {
  return outgoing.result.payload.size() + outgoing.leaves->payload.size();
}

std::uint64_t number_of(const std::shared_ptr<const OutgoingResult>& outgoing) {
  return outgoing->number;
}

}  // namespace

void Outbox::add(OutgoingResult outgoing) {
  if (std::max(outgoing.result.payload.size(), outgoing.leaves->payload.size()) >
      exchange::longest_message) {
    oversized_ = outgoing.result.topic;
    ++dropped_;
    return;
  }
  if (outgoing.result.topic == oversized_) {
    oversized_.clear();
  }
  last_number_ = outgoing.number = std::max(outgoing.number, last_number_ + 1);
  bytes_ += size_of(outgoing);
  waiting_.push_back(std::make_shared<const OutgoingResult>(std::move(outgoing)));
  while (waiting_.size() > capacity_ || bytes_ > most_bytes) {
    remove(0);
    ++dropped_;
  }
}

void Outbox::remove(std::size_t position) {
  bytes_ -= size_of(*waiting_[position]);
  waiting_.erase(waiting_.begin() + static_cast<std::ptrdiff_t>(position));
  under_way_ -= position < under_way_ ? 1 : 0;
}

const OutgoingResult* Outbox::take() {
  return under_way_ < std::min(waiting_.size(), most_under_way) ? waiting_[under_way_++].get()
                                                                : nullptr;
}

void Outbox::settle(std::uint64_t number, bool is_delivered) {
  const auto at = std::ranges::lower_bound(waiting_, number, {}, number_of);
  if (at != waiting_.end() && (*at)->number == number) {
    remove(static_cast<std::size_t>(at - waiting_.begin()));
    ++(is_delivered ? delivered_ : dropped_);
  }
}

Outbox::Results Outbox::between(std::uint64_t after, std::uint64_t last) const {
  return {std::ranges::upper_bound(waiting_, after, {}, number_of),
          std::ranges::upper_bound(waiting_, std::max(after, last), {}, number_of)};
}

}  // namespace leafwise::ncap
