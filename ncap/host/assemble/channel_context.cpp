#include "ncap/host/assemble/channel_context.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "common/text/number.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise::ncap {
namespace {

constexpr double rounding = 1e-13;

}  // namespace

Leaf unnamed_leaf(const Size& size, Persistence persistence, const Unit& unit, double estimate) {
  Leaf leaf = *make_leaf("", {}, size);
  leaf.persistence = persistence;
  leaf.estimate = estimate;
  leaf.unit = unit.name;
  return leaf;
}

ChannelContext::ChannelContext(AssemblyContext& whole, ChannelId id, std::optional<Position> serves)
    : whole_(whole),
      id_(id),
      offer_(whole.roles.offers()[id]),
      converter_of_(whole.choices.converter.contains(id) ? whole.choices.converter.at(id) : id),
      serves_(serves),
      status_(whole.graph.constant(0)) {}

std::optional<double> ChannelContext::pinned_range() const {
  const auto chosen = whole_.choices.range.find(id_);
  return chosen != whole_.choices.range.end() ? chosen->second : channel().range;
}

const Owner& ChannelContext::converter_owner() const {
  return whole_.owners[converter_of_];
}

const std::string& ChannelContext::converter_device_name() const {
  return whole_.roles.offers()[converter_of_].device->name;
}

LeafPtr ChannelContext::add_leaf(Leaf leaf, const LeafName& name) {
  // A typed value is one reading, however often a mean counts it.
  if (leaf.persistence == Persistence::fresh && whole_.choices.typed.contains(id_)) {
    leaf.persistence = Persistence::unknown;
  }
  using Sharing = LeafOrigin::Sharing;
  LeafOrigin origin{.place = name.place, .aliases = {channel().role + ":" + name.term}};
  Identity identity;
  if (name.global_label.empty()) {
    const bool is_shared = !name.converter.empty();
    const std::string& owner = is_shared ? name.converter : channel().name;
    leaf.label = teds::make_label(offer_.device->name, owner, name.range, name.term);
    Owner device = this->owner();
    device.calibration += name.figures != 0 ? fmt::format("-{:016x}", name.figures) : "";
    identity = {std::move(device), leaf.label};
    origin.sharing = is_shared ? Sharing::converter : Sharing::none;
    if (!name.range.empty()) {
      origin.aliases.push_back(teds::make_label(offer_.device->name, owner, "", name.term));
    }
    if (is_shared && converter_of_ != id_) {
      const Offer& other = whole_.roles.offers()[converter_of_];
      origin.aliases.push_back(leaf.label);
      leaf.label = teds::make_label(other.device->name, other.channel->stages.front().accuracy.name,
                                    name.range, name.term);
      identity = {converter_owner(), leaf.label};
    }
  } else {
    leaf.label = name.global_label;
    identity = Identity::global(leaf.label);
    origin.sharing = Sharing::global;
    origin.aliases.push_back(teds::make_label(offer_.device->name, channel().name, "", name.term));
  }
  leaf.identity = leaf.identity.empty() ? identity : leaf.identity;
  if (serves_ && !name.is_ruled_out) {
    origin.in_use = name.position ? std::vector{*serves_, *name.position} : std::vector{*serves_};
  } else {
    origin.in_use.reset();
  }
  LeafPtr added = whole_.registry.add(std::move(leaf), origin);
  if (!name.is_ruled_out) {
    leaves_.push_back(added);
  }
  return added;
}

void ChannelContext::add_note(Note note, std::optional<NodeId> condition) {
  if (!condition || graph().constant_value(*condition) != 0) {
    notes_.emplace_back(std::move(note), condition);
  }
}

void ChannelContext::fail_if(NodeId condition, Status status, const std::string& reason) {
  add_note({.kind = Note::Kind::status, .text = name() + " " + reason, .status = status},
           condition);
  inherit_status(graph().affine(condition, static_cast<double>(status)));
}

void ChannelContext::warn_if(NodeId condition, const char* code, const std::string& message) {
  add_note({Note::Kind::warning, name() + " " + message, code}, condition);
}

void ChannelContext::doubt(const std::string& message) {
  if (!message.empty()) {
    add_note({Note::Kind::warning, name() + ": " + message, warning_code::doubtful});
  }
}

void ChannelContext::inherit_status(NodeId status) {
  status_ = graph().apply(Op::max, status_, status);
}

NodeId ChannelContext::noted(NodeId value) {
  for (auto& [note, condition] : std::exchange(notes_, {})) {
    value = graph().note(value, std::move(note), condition);
  }
  return value;
}

NodeId ChannelContext::status(NodeId value) const {
  Graph& g = graph();
  const NodeId is_finite = g.apply(Op::less, g.apply(Op::abs, value),
                                   g.constant(std::numeric_limits<double>::infinity()));
  const auto rank = static_cast<double>(Status::overload);
  return g.apply(Op::max, status_, g.affine(is_finite, -rank, rank));
}

NodeId ChannelContext::above(NodeId x, double limit) const {
  return graph().apply(Op::less, graph().constant(limit + (rounding * std::abs(limit))), x);
}

NodeId ChannelContext::below(NodeId x, double limit) const {
  return graph().apply(Op::less, x, graph().constant(limit - (rounding * std::abs(limit))));
}

NodeId ChannelContext::is_range(NodeId x, double up_to) const {
  return graph().apply(Op::less, graph().apply(Op::abs, graph().affine(x, 1 / up_to, -1)),
                       graph().constant(text::range_tolerance));
}

}  // namespace leafwise::ncap
