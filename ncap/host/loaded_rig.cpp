#include "ncap/host/loaded_rig.hpp"

#include <algorithm>

#include "common/text/words.hpp"
#include "framework/host/catalogue.hpp"
#include "ncap/host/load/self_description.hpp"

namespace leafwise::ncap {
namespace {

/// How a device's file is to be read depends on its plugin, which is known only from that file.
std::optional<RigFiles> read_files(const std::filesystem::path& rig, host::Catalogue& catalogue,
                                   Diagnostics& diagnostics) {
  Diagnostics found;
  auto files = read_rig_files(rig, found);
  const auto self_describing =
      files ? self_describing_files(*files, catalogue) : std::set<std::string>();
  if (self_describing.empty()) {
    diagnostics.add(found);
    return files;
  }
  files = read_rig_files(rig, diagnostics, self_describing);
  if (files) {
    assume_units(*files);
  }
  return files;
}

}  // namespace

std::unique_ptr<LoadedRig> LoadedRig::open(const RigOptions& options, Diagnostics& diagnostics) {
  host::Catalogue catalogue(with_own_folder(options.rig, options.plugin_folders));
  auto files = read_files(options.rig, catalogue, diagnostics);
  if (!files) {
    return nullptr;
  }
  auto loaded = std::make_unique<LoadedRig>(std::move(*files), catalogue, diagnostics);
  for (const TypedReading& typed : options.typed) {
    diagnostics.attempt(loaded->files_.rig.place, "--set " + typed.target,
                        [&] { loaded->type_in(typed); });
  }
  Assembly assembly =
      assemble(loaded->files_, loaded->roles_, loaded->drivers_, loaded->choices_, diagnostics);
  if (diagnostics.has_errors()) {
    return nullptr;
  }
  loaded->session_ = std::make_unique<Session>(std::move(assembly), loaded->files_.rig.name);
  return loaded;
}

LoadedRig::LoadedRig(RigFiles files, host::Catalogue& catalogue, Diagnostics& diagnostics)
    : files_(std::move(files)),
      roles_(files_, diagnostics),
      drivers_(create_drivers(roles_, catalogue, diagnostics)) {}

ChannelId LoadedRig::sensor_named(const std::string& target) const {
  const auto& offers = roles_.offers();
  const auto offering = roles_.offering(target);
  const auto named =
      offering.empty() ? std::ranges::find(offers, target, &Offer::name) : offers.end();
  if (offering.empty() && named == offers.end()) {
    refuse("no channel offers that role; {}", text::suggest(target, roles_.names()));
  }
  const ChannelId id =
      offering.empty() ? static_cast<ChannelId>(named - offers.begin()) : offering.front();
  const Offer& offer = offers[id];
  const auto& driver = drivers_[id];
  if (!offer.is_needed) {
    refuse("the rig does not use the role {}; name one that it does",
           text::quote(offer.channel->role));
  }
  if (!offer.channel->has_raw || (driver && driver->is_module())) {
    refuse("{} is computed from its inputs and has no reading; name their roles", offer.name());
  }
  return id;
}

bool LoadedRig::has_unknown_range(ChannelId id) const {
  const teds::Channel& channel = *roles_.offers()[id].channel;
  const auto& driver = drivers_[id];
  const auto has_ranges = [](const teds::Stage& stage) { return !stage.accuracy.ranges.empty(); };
  return driver && !channel.range &&
         ((driver->reports_range && std::ranges::any_of(channel.stages, has_ranges)) ||
          std::ranges::any_of(driver->leaves, [](const auto& leaf) { return leaf.range > 0; }));
}

void LoadedRig::check_needs_no_device(ChannelId id) const {
  const Offer& offer = roles_.offers()[id];
  const auto& driver = drivers_[id];
  if (offer.channel->is_pending) {
    refuse("the TEDS of {} is known only to its device; Import a copy of it", offer.name());
  }
  for (const host::PluginLeaf& leaf : driver ? driver->leaves : std::vector<host::PluginLeaf>()) {
    if (leaf.in_reading) {
      refuse(
          "the leaf {} of {} is known only to its device; state its size in the Source if the "
          "plugin has a setting for it, or else use a file with an Accuracy in its place",
          text::quote(leaf.leaf.label), offer.name());
    }
  }
  if (has_unknown_range(id)) {
    refuse("the range of {} is known only to its device; give the channel range=\"…\"",
           offer.name());
  }
}

void LoadedRig::type_in(const TypedReading& typed) {
  const ChannelId id = sensor_named(typed.target);
  const Offer& offer = roles_.offers()[id];
  check_needs_no_device(id);
  // A fallback must not replace what the user typed with what some hardware reads.
  if (!choices_.serving.try_emplace(offer.channel->role, id).second) {
    refuse("the role {} is set twice; set it once", text::quote(offer.channel->role));
  }
  typed_[id] = typed.value;
}

std::vector<ChannelId> LoadedRig::unread_channels() const {
  std::vector<ChannelId> unread;
  for (ChannelId id = 0; id < drivers_.size(); ++id) {
    if (session_->needs(id) && !drivers_[id] && !is_typed(id)) {
      unread.push_back(id);
    }
  }
  return unread;
}

void LoadedRig::revise(Acquisition& acquisition, Diagnostics& diagnostics) {
  const std::vector<SelfDescription> descriptions = acquisition.take_descriptions();
  for (const auto& [ids, teds] : descriptions) {
    std::vector<Offer> channels(ids.size());
    std::ranges::transform(ids, channels.begin(),
                           [&](ChannelId id) { return roles_.offers()[id]; });
    learn_teds(files_, channels, teds, diagnostics);
  }
  if ((acquisition.take_leaves_changed() || !descriptions.empty()) && !diagnostics.has_errors()) {
    Assembly assembly = assemble(files_, roles_, drivers_, choices_, diagnostics);
    if (!diagnostics.has_errors()) {
      session_->replace(std::move(assembly), files_.rig.name);
    }
  }
}

std::optional<Time> LoadedRig::measure(std::optional<std::size_t> samples, Diagnostics& diagnostics,
                                       const std::function<void(const Sample&)>& observe) {
  for (const ChannelId id : unread_channels()) {
    const teds::Channel& channel = *roles_.offers()[id].channel;
    diagnostics.error(channel.place,
                      fmt::format("Channel {}: nothing reads it; give the device a Plugin or the "
                                  "channel a Conversion of its inputs, or type in --set {}=VALUE",
                                  text::quote(channel.name), channel.role));
  }
  std::vector<ChannelId> wanted;
  for (ChannelId id = 0; id < drivers_.size(); ++id) {
    if (session_->needs(id) && !is_typed(id)) {
      wanted.push_back(id);
    }
  }
  Acquisition acquisition(roles_, drivers_, wanted, typed_);
  std::optional<Time> time;
  for (std::size_t left = samples.value_or(session_->samples_needed());
       left > 0 && !diagnostics.has_errors(); --left) {
    const Sample sample = acquisition.take();
    revise(acquisition, diagnostics);
    if (diagnostics.has_errors()) {
      break;
    }
    session_->feed(sample);
    if (observe) {
      observe(sample);
    }
    time = sample.time;
    is_dated_ = sample.is_dated;
    ++samples_taken_;
  }
  return diagnostics.has_errors() ? std::nullopt : time;
}

}  // namespace leafwise::ncap
