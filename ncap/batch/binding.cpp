#include "ncap/batch/binding.hpp"

#include <algorithm>
#include <set>

#include "common/text/words.hpp"

namespace leafwise::ncap {
namespace {

/// Of a channel that `replay` reads.
std::optional<std::string> replay_setting(const Offer& offer, const std::string& name) {
  for (const auto& [key, value] : offer.channel->source.values) {
    if (offer.device->plugin == "replay" && text::equal_ignoring_case(key, name)) {
      return value;
    }
  }
  return std::nullopt;
}

/// Follows the roles down to the readings that they lack.
class Coverer {
 public:
  Coverer(const Station& station, const std::vector<Binding>& bindings)
      : station_(station), is_served_(station.roles().offers().size()) {
    for (const Binding& binding : bindings) {
      bound_.insert(binding.channel);
    }
    for (const ChannelId id : station.roles().order()) {
      const auto& inputs = station.roles().offers()[id].channel->model.inputs;
      const auto& built = station.session().assembly().channels[id];
      is_served_[id] = built && (bound_.contains(id) || !station.session().needs(id)) &&
                       std::ranges::all_of(inputs, [&](const auto& in) { return serves(in.role); });
    }
  }

  [[nodiscard]] std::vector<std::string> lacking() const {
    std::set<std::string> seen;
    std::vector<std::string> roles;
    std::vector<const teds::Model*> models{&station_.files().rig.model};
    for (std::size_t i = 0; i < models.size(); ++i) {
      for (const teds::Input& input : models[i]->inputs) {
        if (serves(input.role) || !seen.insert(input.role).second) {
          continue;
        }
        const ChannelId best = station_.roles().offering(input.role).front();
        models.push_back(&station_.roles().offers()[best].channel->model);
        if (station_.session().needs(best) && !bound_.contains(best)) {
          roles.push_back(input.role);
        }
      }
    }
    return roles;
  }

 private:
  [[nodiscard]] bool serves(const std::string& role) const {
    return std::ranges::any_of(station_.roles().offering(role),
                               [&](ChannelId id) { return is_served_[id]; });
  }

  const Station& station_;
  std::set<ChannelId> bound_;
  std::vector<bool> is_served_;
};

}  // namespace

Binder::Binder(const Station& station, const ByTarget& columns, const ByTarget& units)
    : station_(station) {
  const Roles& roles = station.roles();
  for (ChannelId id = 0; id < roles.offers().size(); ++id) {
    const Offer& offer = roles.offers()[id];
    if (!station.session().needs(id)) {
      continue;
    }
    Candidate& candidate = candidates_[id] = {{offer.name()}};
    if (roles.offering(offer.channel->role).front() == id) {
      candidate.names.push_back(offer.channel->role);
    }
    if (const auto column = replay_setting(offer, "column")) {
      candidate.names.push_back(*column);
    }
    candidate.names.push_back(offer.channel->name);
  }
  const auto candidate_for = [&](const char* flag, const std::string& target) -> Candidate& {
    try {
      return candidates_[station.sensor_named(target)];
    } catch (const Refusal& refusal) {
      refuse("{} {}: {}", flag, target, refusal.what());
    }
  };
  for (const auto& [target, column] : columns) {
    Candidate& candidate = candidate_for("--column", target);
    if (candidate.is_stated) {
      refuse("--column {}: that channel has a column already; give it one", target);
    }
    candidate = {{column}, true};
  }
  for (const auto& [target, unit] : units) {
    candidate_for("--unit", target).unit = unit;
  }
}

logs::Wanted Binder::wanted() const {
  std::map<std::string, std::vector<std::string>> by_role;
  for (const auto& [id, candidate] : candidates_) {
    std::ranges::copy(candidate.names,
                      std::back_inserter(by_role[station_.roles().offers()[id].channel->role]));
  }
  logs::Wanted wanted;
  for (auto& [role, names] : by_role) {
    wanted.push_back(std::move(names));
  }
  return wanted;
}

std::optional<std::size_t> Binder::column_of(ChannelId id, const logs::Layout& layout) const {
  const Candidate& candidate = candidates_.at(id);
  if (candidate.is_stated) {
    return layout.locate(candidate.names.front());
  }
  for (const std::string& name : candidate.names) {
    if (const auto column = layout.find(name)) {
      return column;
    }
  }
  return std::nullopt;
}

Affine Binder::conversion_of(ChannelId id, const logs::Heading& heading) const {
  const Offer& offer = station_.roles().offers()[id];
  const bool is_replayed = text::equal_ignoring_case(
      replay_setting(offer, "column").value_or(offer.channel->name), heading.name);
  const auto stated = is_replayed ? replay_setting(offer, "columnUnit") : std::nullopt;
  const std::string unit = candidates_.at(id).unit.value_or(stated.value_or(heading.unit));
  try {
    return unit.empty() ? Affine() : instrument_conversion(unit, offer.channel->raw_unit);
  } catch (const Refusal& refusal) {
    refuse("the column {} is to be the raw reading of {}: {}, or give --unit {}=UNIT",
           text::quote(heading.name), offer.name(), refusal.what(), offer.name());
  }
}

std::vector<Binding> Binder::bind(const std::string& file, const logs::Layout& layout) const {
  const auto& offers = station_.roles().offers();
  const std::string place = fmt::format("{}:{}", file, layout.header_line());
  // Those that were stated come first, and then the channels of a role by their rank.
  std::vector<ChannelId> order;
  for (const auto& [id, candidate] : candidates_) {
    order.push_back(id);
  }
  std::ranges::stable_sort(order, std::greater(), [&](ChannelId id) {
    return std::pair(candidates_.at(id).is_stated, offers[id].channel->priority);
  });
  std::vector<Binding> bindings;
  std::map<std::size_t, ChannelId> owners;
  std::set<std::string> stated_roles;
  for (const ChannelId id : order) {
    const std::string& role = offers[id].channel->role;
    const bool is_stated = candidates_.at(id).is_stated;
    const auto column =
        is_stated || !stated_roles.contains(role) ? column_of(id, layout) : std::nullopt;
    if (!column) {
      continue;
    }
    const auto [owner, is_free] = owners.try_emplace(*column, id);
    if (is_stated) {
      stated_roles.insert(role);
    } else if (!is_free && (offers[owner->second].channel->role == role ||
                            candidates_.at(owner->second).is_stated)) {
      continue;
    } else if (!is_free) {
      refuse("{}: the column {} could be of {} or of {}; give --column ROLE=COLUMN", place,
             text::quote(layout.header()[*column]), offers[owner->second].name(),
             offers[id].name());
    }
    try {
      station_.check_needs_no_device(id);
      bindings.push_back({id, *column, conversion_of(id, layout.heading(*column))});
    } catch (const Refusal& refusal) {
      refuse("{}: {}", place, refusal.what());
    }
  }
  if (const auto roles = Coverer(station_, bindings).lacking(); !roles.empty()) {
    refuse(
        "{}: there is no column for the role{} {}; give --column {}=COLUMN, where the columns are "
        "{}",
        place, roles.size() > 1 ? "s" : "", text::list(roles), roles.front(),
        text::list(layout.header()));
  }
  return bindings;
}

}  // namespace leafwise::ncap
