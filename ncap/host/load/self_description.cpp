#include "ncap/host/load/self_description.hpp"

#include <algorithm>
#include <map>

#include "framework/host/catalogue.hpp"
#include "teds/own_teds.hpp"
#include "teds/xml/read_device.hpp"

namespace leafwise::ncap {

std::set<std::string> self_describing_files(const RigFiles& files, host::Catalogue& catalogue) {
  Diagnostics ignored;
  const Roles roles(files, ignored);
  std::set<std::string> asked;
  std::set<std::string> found;
  for (const Offer& offer : roles.offers()) {
    const teds::Device& device = *offer.device;
    if (offer.is_needed && offer.channel->has_raw && !device.plugin.empty() &&
        asked.insert(device.place.file).second) {
      ignored.attempt(device.place, "", [&] {
        if (catalogue.load(device.plugin)->info().has_teds) {
          found.insert(device.place.file);
        }
      });
    }
  }
  return found;
}

void assume_units(RigFiles& files) {
  std::map<std::string, Unit> wanted;
  const auto collect = [&](const teds::Model& model) {
    for (const teds::Input& input : model.inputs) {
      wanted.try_emplace(input.role, input.unit);
    }
  };
  collect(files.rig.model);
  for (const teds::Device& device : files.devices) {
    for (const teds::Channel& channel : device.channels) {
      collect(channel.model);
    }
  }
  for (teds::Device& device : files.devices) {
    for (teds::Channel& channel : device.channels) {
      if (channel.is_pending) {
        channel.unit = channel.raw_unit = wanted[channel.role];
      }
    }
  }
}

void learn_teds(RigFiles& files, const std::vector<Offer>& channels,
                const std::vector<std::vector<std::uint8_t>>& frames, Diagnostics& diagnostics) {
  teds::Device& device =
      files.devices[static_cast<std::size_t>(channels.front().device - files.devices.data())];
  std::vector<std::string> names(channels.size());
  std::ranges::transform(channels, names.begin(),
                         [](const Offer& offer) { return offer.channel->name; });
  const std::string file = device.place.file;
  const teds::OwnTeds own = teds::read_own_teds(frames, names, file, diagnostics);
  teds::Element root = files.self_describing.at(file);
  if (auto known = teds::read_device(root, diagnostics, &own)) {
    std::ranges::move(known->channels, device.channels.begin());
    known->channels = std::move(device.channels);
    device = std::move(*known);
    assume_units(files);
  }
}

}  // namespace leafwise::ncap
