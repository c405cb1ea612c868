#include "ncap/host/loaded_rig.hpp"

#include <algorithm>

#include "common/text/words.hpp"
#include "ncap/host/load/files.hpp"

namespace leafwise::ncap {

std::unique_ptr<LoadedRig> LoadedRig::open(const LoadOptions& options, Diagnostics& diagnostics) {
  auto loaded = std::make_unique<LoadedRig>(options);
  return loaded->begin(options.typed, diagnostics) ? std::move(loaded) : nullptr;
}

LoadedRig::LoadedRig(const LoadOptions& options)
    : remedies_(options.remedies),
      plugins_(host::Catalogue(with_own_folder(options.rig, options.plugin_folders),
                               remedies_.plugin_folders)),
      loader_(options.rig, plugins_, Loading::once) {
  loader_.reread(true);
}

void LoadedRig::describe() {
  Selection all{loader_.rig()};
  findings_ = loader_.rig_faults();
  for (const auto& [path, file] : loader_.files()) {
    findings_.add(file.faults());
    if (file.offer()) {
      all.devices[path] = file.offer();
    }
  }
  if (all.rig) {
    description_ = std::make_unique<const RigDescription>(std::move(all), Loading::once);
    findings_.add(description_->diagnostics);
  }
}

bool LoadedRig::begin(const std::vector<TypedReading>& typed, Diagnostics& diagnostics) {
  targets_ = transformed(typed, &TypedReading::target);
  // A device is connected once, and for certain channels.
  if (opened_ && opened_->targets != targets_) {
    opened_.reset();
    plugins_.forget_instruments();
    loader_.restart();
  }
  session_.reset();
  choices_ = {};
  typed_.clear();
  samples_taken_ = 0;
  if (loader_.advance() || !description_) {
    describe();
  }
  diagnostics.add(findings_);
  if (!description_) {
    return false;
  }
  for (const TypedReading& reading : typed) {
    diagnostics.attempt(rig().place, "bad-option", remedies_.set + " " + reading.target,
                        [&] { type_in(reading); });
  }
  return assemble_tree(diagnostics);
}

bool LoadedRig::assemble_tree(Diagnostics& diagnostics) {
  Assembly assembly = assemble(*description_, choices_, diagnostics);
  if (diagnostics.has_errors()) {
    return false;
  }
  if (session_) {
    session_->replace(std::move(assembly), rig().name);
  } else {
    session_ = std::make_unique<Session>(std::move(assembly), rig().name);
  }
  session_->call_monte_carlo(remedies_.monte_carlo);
  return true;
}

ChannelId LoadedRig::sensor_named(const std::string& target) const {
  const auto& offers = roles().offers();
  const auto offering = roles().offering(target);
  const auto named =
      offering.empty() ? std::ranges::find(offers, target, &Offer::name) : offers.end();
  if (offering.empty() && named == offers.end()) {
    refuse("no channel offers that role; {}", text::suggest(target, roles().names()));
  }
  const ChannelId id =
      offering.empty() ? static_cast<ChannelId>(named - offers.begin()) : offering.front();
  const Offer& offer = offers[id];
  const auto& driver = drivers()[id];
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
  const teds::Channel& channel = *roles().offers()[id].channel;
  const auto& driver = drivers()[id];
  const auto has_ranges = [](const teds::Stage& stage) { return !stage.accuracy.ranges.empty(); };
  return driver && !channel.range &&
         ((driver->reports_range && std::ranges::any_of(channel.stages, has_ranges)) ||
          std::ranges::any_of(driver->leaves, [](const auto& leaf) { return leaf.range > 0; }));
}

void LoadedRig::check_needs_no_device(ChannelId id) const {
  const Offer& offer = roles().offers()[id];
  const auto& driver = drivers()[id];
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
  const Offer& offer = roles().offers()[id];
  check_needs_no_device(id);
  // A fallback must not replace what the user typed with what some hardware reads.
  if (!choices_.serving.try_emplace(offer.channel->role, id).second) {
    refuse("the role {} is set twice; set it once", text::quote(offer.channel->role));
  }
  typed_[id] = typed.value;
  choices_.typed.insert(id);
}

std::vector<ChannelId> LoadedRig::unread_channels() const {
  std::vector<ChannelId> unread;
  for (ChannelId id = 0; id < drivers().size(); ++id) {
    if (session_->needs(id) && !drivers()[id] && !is_typed(id)) {
      unread.push_back(id);
    }
  }
  return unread;
}

LoadedRig::Opened LoadedRig::plan_reading() const {
  Opened opened{targets_};
  for (const RigDescription::Device& device : description_->devices) {
    std::ranges::copy_if(device.read, std::back_inserter(opened.sensors.emplace_back()),
                         [&](std::size_t i) {
                           return session_->needs(device.first + i) && !is_typed(device.first + i);
                         });
  }
  return opened;
}

Sample LoadedRig::take_sample(const Opened& opened) {
  Sample sample{.readings = std::vector<host::Reading>(drivers().size())};
  std::optional<Time> latest;
  for (std::size_t d = 0; d < opened.sensors.size(); ++d) {
    const RigDescription::Device& device = description_->devices[d];
    const std::vector<std::size_t>& sensors = opened.sensors[d];
    if (sensors.empty()) {
      continue;
    }
    auto readings = device.version->instrument->read(sensors);
    for (std::size_t i = 0; i < readings.size(); ++i) {
      const ChannelId id = device.first + sensors[i];
      host::Reading& reading = sample.readings[id] = std::move(readings[i]);
      if (reading.status != Status::good) {
        reading.reason = roles().offers()[id].name() + ": " + reading.reason;
      }
      latest = std::max(latest, reading.time);
      sample.is_dated = sample.is_dated || reading.time || !reading.replayed;
    }
  }
  for (const auto& [id, value] : typed_) {
    sample.readings[id] = {.value = value, .status = Status::good};
  }
  const Time clock = now();
  sample.time = latest.value_or(clock);
  for (host::Reading& reading : sample.readings) {
    reading.time = reading.time.value_or(clock);
  }
  return sample;
}

std::optional<Time> LoadedRig::measure(std::optional<std::size_t> samples, Diagnostics& diagnostics,
                                       const std::function<void(const Sample&)>& observe) {
  for (const ChannelId id : unread_channels()) {
    const teds::Channel& channel = *roles().offers()[id].channel;
    diagnostics.error(channel.place, "unread",
                      fmt::format("Channel {}: nothing reads it; give the device a Plugin or the "
                                  "channel a Conversion of its inputs, or {}",
                                  text::quote(channel.name), remedies_.type_in(channel.role)));
  }
  const Opened& opened = opened_ ? *opened_ : opened_.emplace(plan_reading());
  std::optional<Time> time;
  for (std::size_t left = samples.value_or(session_->samples_needed());
       left > 0 && !diagnostics.has_errors(); --left) {
    const Sample sample = take_sample(opened);
    // The readings hold only under what their devices have told with them.
    if (loader_.advance()) {
      describe();
      diagnostics.add(findings_);
      if (diagnostics.has_errors() || !assemble_tree(diagnostics)) {
        break;
      }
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
