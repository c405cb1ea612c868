#pragma once

// Who offers what: the joins between roles and channels, before anything is built.

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "ncap/host/load/files.hpp"

namespace leafwise::ncap {

/// A position in Roles::offers().
using ChannelId = std::size_t;

struct Offer {
  const teds::Device* device;
  const teds::Channel* channel;
  /// Some Input of the rig depends on its role.
  bool is_needed = false;

  /// device/channel
  [[nodiscard]] std::string name() const { return device->name + "/" + channel->name; }
};

/// The files must outlive it.
class Roles {
 public:
  /// Reports roles that are doubled or on a cycle, and as `vacancy` those that no channel offers.
  Roles(const RigFiles& files, Diagnostics& diagnostics, Severity vacancy = Severity::error);

  /// Device by device.
  [[nodiscard]] const std::vector<Offer>& offers() const { return offers_; }
  /// Highest priority first.
  [[nodiscard]] std::span<const ChannelId> offering(const std::string& role) const;
  /// Each channel after those that it depends on.
  [[nodiscard]] const std::vector<ChannelId>& order() const { return order_; }
  [[nodiscard]] std::vector<std::string> names() const;

 private:
  void rank(Diagnostics& diagnostics);
  void mark_needed(const teds::Rig& rig, Severity vacancy, Diagnostics& diagnostics);
  void sort(Diagnostics& diagnostics);

  std::vector<Offer> offers_;
  std::map<std::string, std::vector<ChannelId>> offering_;
  std::vector<ChannelId> order_;
};

}  // namespace leafwise::ncap
