#pragma once

// Who offers what: the joins between roles and channels, before anything is built.

#include <cstddef>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "common/lists.hpp"
#include "teds/model/device.hpp"
#include "teds/model/rig.hpp"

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

using DeviceSheets = std::vector<std::shared_ptr<const teds::Device>>;
using RoleNames = std::set<std::string>;

/// Those of the rig's Inputs, and of the Inputs of each channel that offers one of them.
RoleNames needed_roles(const teds::Rig& rig, const DeviceSheets& devices);

/// The devices must outlive it.
class Roles {
 public:
  /// Reports roles that are doubled or on a cycle, and as `vacancy` those that no channel offers.
  Roles(const teds::Rig& rig, const DeviceSheets& devices, Diagnostics& diagnostics,
        Severity vacancy);

  /// Device by device.
  [[nodiscard]] const std::vector<Offer>& offers() const { return offers_; }
  /// Highest priority first.
  [[nodiscard]] std::span<const ChannelId> offering(const std::string& role) const;
  /// Each channel after those that it depends on.
  [[nodiscard]] const std::vector<ChannelId>& order() const { return order_; }
  [[nodiscard]] std::vector<std::string> names() const { return keys_of(offering_); }

 private:
  void rank(Diagnostics& diagnostics);
  void report_vacancies(const teds::Rig& rig, Severity vacancy, Diagnostics& diagnostics);
  void sort(Diagnostics& diagnostics);

  std::vector<Offer> offers_;
  std::map<std::string, std::vector<ChannelId>> offering_;
  std::vector<ChannelId> order_;
};

}  // namespace leafwise::ncap
