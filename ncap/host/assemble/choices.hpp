#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "ncap/host/load/roles.hpp"

namespace leafwise::ncap {

/// Departures from what the files say, for a typed-in reading or to try an alternative.
struct Choices {
  /// As if the channel had this range="…".
  std::map<ChannelId, double> range;
  /// By role: the only channel that may serve it.
  std::map<std::string, ChannelId> serving;
  /// As if the channel were multiplexed onto the converter of that other channel, whose figures
  /// are the same.
  std::map<ChannelId, ChannelId> converter;
  /// The channels whose reading is typed in.
  std::set<ChannelId> typed;
  /// The starts of the labels of devices that are away. A Correlation may still name them.
  std::vector<std::string> absent;
};

}  // namespace leafwise::ncap
