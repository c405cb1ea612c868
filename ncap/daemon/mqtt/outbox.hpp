#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "ncap/daemon/mqtt/outgoing_result.hpp"

namespace leafwise::ncap {

/// The results that the broker has not acknowledged yet, oldest first.
class Outbox {
 public:
  using Results = std::vector<std::shared_ptr<const OutgoingResult>>;

  /// When it is full, the oldest are dropped.
  explicit Outbox(std::size_t capacity) : capacity_(capacity) {}

  /// It gets the next number, unless it has one.
  void add(OutgoingResult outgoing);
  /// The next to send, or null while enough are under way.
  const OutgoingResult* take();
  /// One that the broker refuses is dropped.
  void settle(std::uint64_t number, bool is_delivered);
  /// For a new connection: none is under way.
  void begin_again() { under_way_ = 0; }
  void count_dropped(std::size_t count) { dropped_ += count; }

  /// Those with a number above `after`, up to `last`.
  [[nodiscard]] Results between(std::uint64_t after, std::uint64_t last) const;
  [[nodiscard]] std::uint64_t first_number() const {
    return waiting_.empty() ? last_number_ + 1 : waiting_.front()->number;
  }
  [[nodiscard]] std::uint64_t last_number() const { return last_number_; }

  [[nodiscard]] std::size_t waiting() const { return waiting_.size(); }
  [[nodiscard]] std::uint64_t delivered() const { return delivered_; }
  [[nodiscard]] std::uint64_t dropped() const { return dropped_; }

  /// The topic of the last result that was dropped for its size, until one of it fits.
  [[nodiscard]] const std::string& oversized() const { return oversized_; }

 private:
  void remove(std::size_t position);

  std::size_t capacity_;
  std::deque<std::shared_ptr<const OutgoingResult>> waiting_;
  /// The first so many have been sent on this connection.
  std::size_t under_way_ = 0;
  std::size_t bytes_ = 0;
  std::uint64_t last_number_ = 0;
  std::uint64_t delivered_ = 0;
  std::uint64_t dropped_ = 0;
  std::string oversized_;
};

}  // namespace leafwise::ncap
