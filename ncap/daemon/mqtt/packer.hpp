#pragma once

#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#include "framework/exchange/messages.hpp"
#include "ncap/daemon/mqtt/outgoing_result.hpp"
#include "ncap/daemon/sampling/published_sample.hpp"

namespace leafwise::ncap {

/// Turns samples into messages. It must see each, in their order.
class Packer {
 public:
  /// Without their numbers. A result that has left the rig gets empty ones, which clear its topics.
  std::vector<OutgoingResult> pack(const PublishedSample& sample, const Timing& timing);

 private:
  struct Published {
    exchange::Leaves leaves;
    std::shared_ptr<const mqtt::Message> message;
    std::uint64_t renewed = 0;
  };

  void adopt(const PublishedSample& sample, std::vector<OutgoingResult>& results);
  /// The sample in which the leaf's reading was new, as it may have been held since.
  [[nodiscard]] std::uint64_t sample_of(const Leaf& leaf, const PublishedSample& sample) const;
  OutgoingResult pack(const PublishedSample& sample, std::size_t result, const Timing& timing);

  std::shared_ptr<const Configuration> configuration_;
  std::map<std::string, Published> published_;
  /// By the identity of a leaf that belongs to one sensor alone.
  std::unordered_map<Identity, ChannelId> sensors_;
  /// By a channel's identity.
  std::unordered_map<std::string, std::uint64_t> last_new_;
};

}  // namespace leafwise::ncap
