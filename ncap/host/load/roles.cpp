#include "ncap/host/load/roles.hpp"

#include <algorithm>
#include <utility>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "ncap/host/load/order.hpp"

namespace leafwise::ncap {

RoleNames needed_roles(const teds::Rig& rig, const DeviceSheets& devices) {
  std::map<std::string_view, std::vector<const teds::Model*>> offering;
  for (const auto& device : devices) {
    for (const teds::Channel& channel : device->channels) {
      if (!channel.model.inputs.empty()) {
        offering[channel.role].push_back(&channel.model);
      }
    }
  }
  RoleNames needed;
  for (std::vector<const teds::Model*> models{&rig.model}; !models.empty();) {
    const teds::Model& model = *models.back();
    models.pop_back();
    for (const teds::Input& input : model.inputs) {
      if (const auto found = offering.find(input.role);
          needed.insert(input.role).second && found != offering.end()) {
        std::ranges::copy(found->second, std::back_inserter(models));
      }
    }
  }
  needed.erase("");
  return needed;
}

Roles::Roles(const teds::Rig& rig, const DeviceSheets& devices, Diagnostics& diagnostics,
             Severity vacancy) {
  const RoleNames needed = needed_roles(rig, devices);
  for (const auto& device : devices) {
    for (const teds::Channel& channel : device->channels) {
      if (!channel.role.empty()) {
        offering_[channel.role].push_back(offers_.size());
      }
      offers_.push_back({device.get(), &channel, needed.contains(channel.role)});
    }
  }
  rank(diagnostics);
  report_vacancies(rig, vacancy, diagnostics);
  sort(diagnostics);
}

std::span<const ChannelId> Roles::offering(const std::string& role) const {
  const auto found = offering_.find(role);
  return found == offering_.end() ? std::span<const ChannelId>() : found->second;
}

void Roles::rank(Diagnostics& diagnostics) {
  const auto priority = [&](ChannelId id) { return offers_[id].channel->priority; };
  for (auto& [role, channels] : offering_) {
    std::ranges::stable_sort(channels, std::greater(), priority);
    for (std::size_t i = 1; i < channels.size(); ++i) {
      const Offer& first = offers_[channels[i - 1]];
      const Offer& second = offers_[channels[i]];
      if (first.channel->priority == second.channel->priority) {
        diagnostics.error(
            second.channel->place, "duplicate-role",
            fmt::format("Channel {}: {} and {} ({}) both offer the role {} at priority {}; remove "
                        "one, or give the better one a higher priority",
                        text::quote(second.channel->name), second.name(), first.name(),
                        to_string(first.channel->place), text::quote(role),
                        text::show(first.channel->priority)),
            {first.channel->place});
      }
    }
  }
}

void Roles::report_vacancies(const teds::Rig& rig, Severity vacancy, Diagnostics& diagnostics) {
  constexpr int most_suggestions = 200;
  int vacancies = 0;
  const auto check = [&](const teds::Model& model) {
    for (const teds::Input& input : model.inputs) {
      if (offering(input.role).empty()) {
        // A suggestion looks at every role, so only the first few get one.
        const std::string near =
            ++vacancies <= most_suggestions ? text::nearest(input.role, names()) : "";
        diagnostics.add(
            {vacancy, input.place,
             fmt::format(
                 "Input {}: no channel offers the role {}; add a device's TEDS that does{}",
                 text::quote(input.name), text::quote(input.role),
                 near.empty() ? "" : fmt::format(", or did you mean {}?", text::quote(near))),
             "vacant-role"});
      }
    }
  };
  check(rig.model);
  for (const Offer& offer : offers_) {
    if (offer.is_needed) {
      check(offer.channel->model);
    }
  }
}

void Roles::sort(Diagnostics& diagnostics) {
  std::vector<std::vector<ChannelId>> needs(offers_.size());
  for (ChannelId id = 0; id < offers_.size(); ++id) {
    for (const teds::Input& input : offers_[id].channel->model.inputs) {
      std::ranges::copy(offering(input.role), std::back_inserter(needs[id]));
    }
  }
  Order order = dependency_order(needs);
  order_ = std::move(order.items);
  for (const auto& cycle : order.cycles) {
    std::string circle;
    for (const ChannelId id : cycle) {
      circle += fmt::format("{} ({}) needs ", offers_[id].channel->role, offers_[id].name());
    }
    const teds::Channel& first = *offers_[cycle.front()].channel;
    diagnostics.error(
        first.place, "cycle",
        fmt::format("Channel {}: its roles form a cycle: {}{}; remove one of the Inputs",
                    text::quote(first.name), circle, first.role));
  }
}

}  // namespace leafwise::ncap
