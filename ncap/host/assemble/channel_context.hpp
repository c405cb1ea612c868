#pragma once

// What the builders of one channel's parts share.

#include <optional>
#include <string>
#include <vector>

#include "framework/expression/compiler.hpp"
#include "ncap/host/assemble/choices.hpp"
#include "ncap/host/assemble/identity.hpp"
#include "ncap/host/assemble/leaf_registry.hpp"

namespace leafwise::ncap {

/// What all channels of a rig are built into.
struct AssemblyContext {
  Graph& graph;
  LeafRegistry& registry;
  const Roles& roles;
  const Choices& choices;
  Diagnostics& diagnostics;
  /// By ChannelId, from owner_of().
  std::vector<Owner> owners;
};

/// A leaf's place in a channel, from which its label and identity follow.
struct LeafName {
  Place place;
  std::string term;
  /// The upTo, if it exists on one range only.
  std::string range;
  /// The converter, if it is shared by that converter's channels.
  std::string converter;
  std::string global_label;
  /// Of a Quantity, from digest_of().
  std::uint64_t figures = 0;
  /// The range on which it is in use, if that is not every one.
  std::optional<Position> position;
  /// It lies on a range that a pin rules out.
  bool is_ruled_out = false;
};

class ChannelContext {
 public:
  /// `serves` is the position in which the channel serves its role; none if it never does.
  ChannelContext(AssemblyContext& whole, ChannelId id, std::optional<Position> serves);

  [[nodiscard]] AssemblyContext& whole() const { return whole_; }
  [[nodiscard]] Graph& graph() const { return whole_.graph; }
  [[nodiscard]] const teds::Channel& channel() const { return *offer_.channel; }
  /// device/channel
  [[nodiscard]] std::string name() const { return offer_.name(); }
  [[nodiscard]] const std::string& device_name() const { return offer_.device->name; }
  [[nodiscard]] std::optional<double> pinned_range() const;
  [[nodiscard]] const Owner& owner() const { return whole_.owners[id_]; }
  /// The device whose converter it is on.
  [[nodiscard]] const Owner& converter_owner() const;
  [[nodiscard]] const std::string& converter_device_name() const;

  /// Gives the leaf its label and, unless it has one, its identity.
  LeafPtr add_leaf(Leaf leaf, const LeafName& name);
  [[nodiscard]] const std::vector<LeafPtr>& leaves() const { return leaves_; }

  /// Where `condition` is 1, the channel has that status.
  void fail_if(NodeId condition, Status status, const std::string& reason);
  void warn_if(NodeId condition, const char* code, const std::string& message);
  /// Warns `doubtful`, unless the message is empty.
  void doubt(const std::string& message);
  void add_note(Note note, std::optional<NodeId> condition = std::nullopt);
  /// The channel is at least as bad as this status, which reaches results by another way.
  void inherit_status(NodeId status);

  /// The value with all notes on it.
  NodeId noted(NodeId value);
  /// The channel's status as a number, to rank it among those that offer its role.
  [[nodiscard]] NodeId status(NodeId value) const;

  /// 1 where x lies beyond the limit by more than the rounding of a change of units, else 0.
  [[nodiscard]] NodeId above(NodeId x, double limit) const;
  [[nodiscard]] NodeId below(NodeId x, double limit) const;
  /// 1 where x is the range `up_to`, else 0.
  [[nodiscard]] NodeId is_range(NodeId x, double up_to) const;

 private:
  AssemblyContext& whole_;
  ChannelId id_;
  const Offer& offer_;
  /// The channel whose converter it is on: as a rule, itself.
  ChannelId converter_of_;
  std::optional<Position> serves_;
  std::vector<LeafPtr> leaves_;
  std::vector<std::pair<Note, std::optional<NodeId>>> notes_;
  NodeId status_;
};

/// A leaf with the distribution, dof and bound of `size`, still without a name.
Leaf unnamed_leaf(const Size& size, Persistence persistence, const Unit& unit, double estimate = 0);

}  // namespace leafwise::ncap
