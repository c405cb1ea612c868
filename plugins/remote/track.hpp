#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <span>
#include <string>

#include "broker/settings.hpp"
#include "framework/exchange/messages.hpp"

namespace leafwise::remote {

/// One message with a result.
struct Arrival {
  exchange::ResultMessage message;
  std::string payload;
  /// The payload that describes its leaves.
  std::shared_ptr<const std::string> leaves;
  Clock::time_point time;
  /// The latest sample that went into it from each run of a host, its own included.
  std::map<std::string, std::uint64_t> samples;

  /// As a part of its lifetime. A clock that is ahead does not make it younger.
  [[nodiscard]] double age() const;
};

/// The latest messages of one result of one host.
class Track {
 public:
  Track(std::string ncap, std::string result)
      : ncap_(std::move(ncap)), result_(std::move(result)) {}

  void take_leaves(const std::string& payload);
  /// False if it names leaves that have not come.
  bool take_result(const std::string& payload, bool is_retained);

  [[nodiscard]] const std::string& ncap() const { return ncap_; }
  [[nodiscard]] const std::string& result() const { return result_; }
  /// Null while there is none.
  [[nodiscard]] const std::shared_ptr<const Arrival>& chosen() const { return chosen_; }
  [[nodiscard]] std::uint64_t dropped() const { return dropped_; }
  /// Why the last message was dropped, or nothing.
  [[nodiscard]] const std::string& fault() const { return fault_; }

  /// Chooses an arrival of each track, never one before the last choice. True if they agree.
  ///
  /// A result may come by two routes, of which one is a sample or two behind. Its leaves cancel
  /// only within one reading, so the other route is held back to the same sample, as far as it
  /// stays young. Results of one host are kept together in the same way.
  static bool choose(std::span<const std::shared_ptr<Track>> tracks);

 private:
  struct Description {
    exchange::Leaves leaves;
    std::shared_ptr<const std::string> payload;
  };

  [[nodiscard]] bool is_in_order(const exchange::ResultMessage& message) const;
  /// Goes back to where the host of that run was at that sample. True if it moved.
  bool hold_back(const std::string& run, std::uint64_t sample);
  void drop(const std::string& why);

  std::string ncap_;
  std::string result_;
  std::deque<Description> descriptions_;
  /// A result that waits for its leaves.
  std::string waiting_;
  /// Oldest first, from the last choice on.
  std::deque<std::shared_ptr<const Arrival>> arrivals_;
  std::shared_ptr<const Arrival> chosen_;
  std::uint64_t dropped_ = 0;
  std::string fault_;
};

}  // namespace leafwise::remote
