#include "ncap/host/binder.hpp"

#include <algorithm>
#include <set>

#include "common/text/words.hpp"
#include "framework/gum/warning_codes.hpp"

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
class RoleCoverage {
 public:
  RoleCoverage(const LoadedRig& loaded, const std::vector<Binding>& bindings)
      : loaded_(loaded), is_served_(loaded.roles().offers().size()) {
    for (const Binding& binding : bindings) {
      bound_.insert(binding.channel);
    }
    for (const ChannelId id : loaded.roles().order()) {
      const auto& inputs = loaded.roles().offers()[id].channel->model.inputs;
      const auto& built = loaded.session().assembly().channels[id];
      is_served_[id] = built && (bound_.contains(id) || !loaded.session().needs(id)) &&
                       std::ranges::all_of(inputs, [&](const auto& in) { return serves(in.role); });
    }
  }

  [[nodiscard]] std::vector<std::string> lacking() const {
    std::set<std::string> seen;
    std::vector<std::string> roles;
    std::vector<const teds::Model*> models{&loaded_.rig().model};
    for (std::size_t i = 0; i < models.size(); ++i) {
      for (const teds::Input& input : models[i]->inputs) {
        if (serves(input.role) || !seen.insert(input.role).second) {
          continue;
        }
        const ChannelId best = loaded_.roles().offering(input.role).front();
        models.push_back(&loaded_.roles().offers()[best].channel->model);
        if (loaded_.session().needs(best) && !bound_.contains(best)) {
          roles.push_back(input.role);
        }
      }
    }
    return roles;
  }

 private:
  [[nodiscard]] bool serves(const std::string& role) const {
    return std::ranges::any_of(loaded_.roles().offering(role),
                               [&](ChannelId id) { return is_served_[id]; });
  }

  const LoadedRig& loaded_;
  std::set<ChannelId> bound_;
  std::vector<bool> is_served_;
};

}  // namespace

Binder::Binder(const LoadedRig& loaded) : loaded_(loaded) {
  const Roles& roles = loaded.roles();
  for (ChannelId id = 0; id < roles.offers().size(); ++id) {
    const Offer& offer = roles.offers()[id];
    if (!loaded.session().needs(id)) {
      continue;
    }
    Candidate& candidate = candidates_[id] = {{offer.name()}};
    if (roles.offering(offer.channel->role).front() == id) {
      candidate.names.push_back(offer.channel->role);
    }
    if (const auto column = replay_setting(offer, "column"); column && logs::is_position(*column)) {
      candidate.position = column;
    } else if (column) {
      candidate.names.push_back(*column);
    }
    candidate.names.push_back(offer.channel->name);
  }
}

void Binder::state_column(const std::string& target, const std::string& column) {
  Candidate& candidate = candidates_[loaded_.sensor_named(target)];
  if (candidate.is_stated) {
    refuse("that channel has a column already; give it one");
  }
  candidate = {{column}, true, candidate.unit};
}

void Binder::state_unit(const std::string& target, const std::string& unit) {
  candidates_[loaded_.sensor_named(target)].unit = unit;
}

logs::Wanted Binder::wanted() const {
  std::map<std::string, std::vector<std::string>> by_role;
  for (const auto& [id, candidate] : candidates_) {
    std::ranges::copy(candidate.names,
                      std::back_inserter(by_role[loaded_.roles().offers()[id].channel->role]));
  }
  return transformed(by_role, &decltype(by_role)::value_type::second);
}

void Binder::complete(logs::Hints& hints, const std::filesystem::path& log) const {
  for (const Offer& offer : loaded_.roles().offers()) {
    const auto& settings = offer.device->settings.values;
    const auto is_the_log = [&](const auto& setting) {
      const auto folder = std::filesystem::path(offer.device->place.file).parent_path();
      std::error_code absent;
      return text::equal_ignoring_case(setting.first, "file") &&
             std::filesystem::equivalent(folder / setting.second, log, absent);
    };
    if (offer.device->plugin == "replay" && std::ranges::any_of(settings, is_the_log)) {
      for (const auto& setting : settings) {
        about(to_string(offer.device->place), [&] { hints.take(setting.first, setting.second); });
      }
    }
  }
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
  // Another log may have other columns. So a position holds only where no name can.
  const auto column = candidate.position ? layout.find(*candidate.position) : std::nullopt;
  return column && layout.name_of(*column) == candidate.position ? column : std::nullopt;
}

Binding Binder::binding_of(ChannelId id, std::size_t column, const logs::Layout& layout,
                           const Place& place, Diagnostics& diagnostics) const {
  loaded_.check_needs_no_device(id);
  const Offer& offer = loaded_.roles().offers()[id];
  const std::string& cell = layout.header()[column];
  const logs::Heading& heading = layout.heading(column);
  const std::string replayed = replay_setting(offer, "column").value_or(offer.channel->name);
  const bool is_replayed = !logs::is_position(replayed) || replayed == layout.name_of(column);
  auto stated = candidates_.at(id).unit;
  if (!stated && is_replayed && std::ranges::count(layout.matches(replayed), column) > 0) {
    stated = replay_setting(offer, "columnUnit");
  }
  // In daq/A, the A is no ampere.
  const bool is_name = text::equal_ignoring_case(cell, offer.name()) ||
                       (cell == offer.channel->role && cell.find('/') != std::string::npos);
  const std::string unit = stated.value_or(
      is_name && cell.ends_with('/' + heading.unit) ? "" : settled_unit(heading, heading.unit));
  Binding binding{id, column, {}, stated.has_value()};
  const std::string subject = "the column " + text::quote(layout.name_of(column));
  const std::string remedy = loaded_.remedies().state_unit(offer.name());
  const Unit& raw_unit = offer.channel->raw_unit;
  const auto warn = [&](const char* diagnostic, const char* code, const std::string& message) {
    binding.warnings.push_back({code, subject + message});
    diagnostics.warning(place, diagnostic, subject + message);
  };
  const auto assume = [&](const std::string& cause) {
    return fmt::format(" {}, and is taken to be in {}; {} to settle that", cause,
                       describe(raw_unit), remedy);
  };
  if (unit.empty()) {
    if (!stated && !is_name && heading.may_hide_unit) {
      warn("unknown-unit", warning_code::unit_unknown, assume("states no known unit"));
    } else if (!stated && layout.first_line() > 0 && !raw_unit.name.empty()) {
      diagnostics.warning(place, "assumed-unit", subject + assume("states no unit"));
    }
    return binding;
  }
  try {
    binding.conversion = instrument_conversion(unit, raw_unit);
    if (const auto doubt = instrument_doubt(unit, raw_unit); !doubt.empty()) {
      warn("doubtful", warning_code::doubtful, fmt::format(": {}, and {}", doubt, remedy));
    }
  } catch (const Refusal& refusal) {
    if (stated || !heading.is_guess()) {
      refuse("{} is to be the raw reading of {}: {}, or {}", subject, offer.name(), refusal.what(),
             remedy);
    }
    warn("unknown-unit", warning_code::unit_unknown,
         assume(fmt::format("seems to be in {}, which does not fit", unit)));
  }
  return binding;
}

void Binder::check_is_whole(const std::vector<Binding>& bindings,
                            const logs::Layout& layout) const {
  if (const auto roles = RoleCoverage(loaded_, bindings).lacking(); !roles.empty()) {
    refuse("there is no column for the role{} {}; {}, where the columns are {}",
           roles.size() > 1 ? "s" : "", text::list(roles),
           loaded_.remedies().name_column(roles.front()), layout.list_columns());
  }
  for (const auto& [id, candidate] : candidates_) {
    if (candidate.unit && std::ranges::count(bindings, id, &Binding::channel) == 0) {
      refuse(
          "a unit is given for {}, which has no column; name the channel that has, as "
          "device/channel",
          loaded_.roles().offers()[id].name());
    }
  }
}

std::vector<Binding> Binder::bind(const std::string& file, const logs::Layout& layout,
                                  Diagnostics& diagnostics) const {
  const auto& offers = loaded_.roles().offers();
  // Those that were stated come first, and then the channels of a role by their rank.
  std::vector<std::pair<ChannelId, std::size_t>> claims;
  for (const auto& [id, candidate] : candidates_) {
    if (const auto column = column_of(id, layout)) {
      claims.emplace_back(id, *column);
    }
  }
  std::ranges::stable_sort(claims, std::greater(), [&](const auto& claim) {
    return std::pair(candidates_.at(claim.first).is_stated, offers[claim.first].channel->priority);
  });
  const Place place{file, static_cast<int>(layout.line())};
  std::vector<Binding> bindings;
  std::map<std::size_t, ChannelId> owners;
  try {
    for (const auto& [id, column] : claims) {
      const ChannelId owner = owners.try_emplace(column, id).first->second;
      if (owner == id || candidates_.at(id).is_stated) {
        bindings.push_back(binding_of(id, column, layout, place, diagnostics));
      } else if (offers[owner].channel->role != offers[id].channel->role &&
                 !candidates_.at(owner).is_stated) {
        refuse("the column {} could be of {} or of {}; {}", text::quote(layout.header()[column]),
               offers[owner].name(), offers[id].name(), loaded_.remedies().name_column("ROLE"));
      }
    }
    check_is_whole(bindings, layout);
  } catch (const Refusal& refusal) {
    refuse("{}: {}", to_string(place), refusal.what());
  }
  return bindings;
}

}  // namespace leafwise::ncap
