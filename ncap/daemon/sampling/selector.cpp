#include "ncap/daemon/sampling/selector.hpp"

#include <algorithm>

namespace leafwise::ncap {
namespace {

bool concerns(const Diagnostic& error, const std::string& file) {
  return error.place.file == file || std::ranges::count(error.related, file, &Place::file) > 0;
}

/// How the names start by which a Correlation may call the device's leaves.
std::vector<std::string> label_starts(const teds::Device& device,
                                      const DeviceSetup* setup = nullptr) {
  std::vector<std::string> starts{device.name + "/"};
  for (std::size_t i = 0; i < device.channels.size(); ++i) {
    const teds::Channel& channel = device.channels[i];
    const auto add = [&](const std::string& term, const std::string& global_label) {
      starts.insert(starts.end(), {channel.role + ":" + term, global_label});
    };
    for (const teds::Quantity& quantity : channel.model.quantities) {
      add(quantity.name, quantity.global_label);
    }
    for (const teds::Stage& stage : channel.stages) {
      for (const teds::ErrorTerm& term : stage.terms) {
        add(term.name, term.global_label);
      }
    }
    if (channel.calibration) {
      add("calibration", "");
    }
    const std::optional<Driver> none;
    if (const auto& driver = setup != nullptr ? setup->drivers[i] : none) {
      for (const host::PluginLeaf& own : driver->leaves) {
        add(own.leaf.label, own.owner == host::PluginLeaf::Owner::global ? own.leaf.label : "");
      }
    }
  }
  std::erase(starts, "");
  return starts;
}

}  // namespace

const Selection& Selector::present() const {
  static const Selection nothing;
  return accepted_ ? accepted_->selection : nothing;
}

std::vector<std::string> Selector::changed_devices(const Selection& wanted) const {
  std::vector<std::string> files;
  for (const auto& [file, version] : wanted.devices) {
    const auto in_use = present().devices.find(file);
    if (in_use == present().devices.end() || in_use->second != version) {
      files.push_back(file);
    }
  }
  return files;
}

void Selector::take_back(const std::string& file, Selection& wanted) const {
  if (const auto in_use = present().devices.find(file); in_use != present().devices.end()) {
    wanted.devices[file] = in_use->second;
  } else {
    wanted.devices.erase(file);
  }
}

std::map<std::string, Selector::Departed> Selector::departed_under(const Selection& wanted) const {
  if (wanted.rig != present().rig) {
    return {};
  }
  auto departed = departed_;
  for (const auto& [file, version] : present().devices) {
    if (!wanted.devices.contains(file)) {
      Departed& one =
          departed[version->device->name] = {label_starts(*version->device, version->setup.get())};
      for (const teds::Channel& channel : version->device->channels) {
        one.roles.insert(channel.role);
      }
    }
  }
  for (const std::string& file : changed_devices(wanted)) {
    for (const teds::Channel& channel : wanted.devices.at(file)->device->channels) {
      std::erase_if(departed, [&](const auto& one) {
        return !present().devices.contains(file) && one.second.roles.contains(channel.role);
      });
    }
  }
  return departed;
}

Diagnostics Selector::attempt(const Selection& wanted) {
  Diagnostics errors;
  if (wanted == present()) {
    return errors;
  }
  auto departed = departed_under(wanted);
  std::vector<std::string> absent;
  for (const auto& [name, one] : departed) {
    absent.insert(absent.end(), one.label_starts.begin(), one.label_starts.end());
  }
  for (const auto& [file, device] : waiting_) {
    if (!wanted.devices.contains(file)) {
      std::ranges::copy(label_starts(*device), std::back_inserter(absent));
    }
  }
  // A copy of a file must not excuse a slip in the labels of the original.
  for (const auto& [file, version] : wanted.devices) {
    std::erase(absent, version->device->name + "/");
  }
  auto configuration = std::make_shared<const Configuration>(wanted, absent, accepted_.get());
  for (const Diagnostic& diagnostic : configuration->diagnostics.sorted()) {
    if (diagnostic.severity == Severity::error) {
      errors.add(diagnostic);
    }
  }
  if (!errors.has_errors()) {
    accepted_ = std::move(configuration);
    departed_ = std::move(departed);
  }
  return errors;
}

bool Selector::take_back_causes(const Diagnostics& errors, bool only_newcomers, Selection& wanted,
                                Diagnostics& left_out) const {
  const Selection before = wanted;
  for (const std::string& file : changed_devices(before)) {
    for (const Diagnostic& error : errors.sorted()) {
      if (concerns(error, file) && !(only_newcomers && present().devices.contains(file))) {
        take_back(file, wanted);
        left_out.add(error);
      }
    }
  }
  return wanted != before;
}

Diagnostics Selector::select_one_by_one(const Selection& wanted) {
  const std::vector<std::string> changed = changed_devices(wanted);
  Selection next = wanted;
  for (const std::string& file : changed) {
    take_back(file, next);
  }
  Diagnostics errors = attempt(next);
  if (errors.has_errors()) {
    next.rig = present().rig;
    errors.add(attempt(next));
  }
  for (const std::string& file : changed) {
    next = present();
    next.devices[file] = wanted.devices.at(file);
    errors.add(attempt(next));
  }
  return errors;
}

Diagnostics Selector::select(
    Selection wanted, const std::map<std::string, std::shared_ptr<const teds::Device>>& waiting) {
  waiting_ = waiting;
  Diagnostics left_out;
  for (Diagnostics errors = attempt(wanted); errors.has_errors(); errors = attempt(wanted)) {
    // Where a newcomer clashes with a file in use, it alone gives way.
    if (!take_back_causes(errors, true, wanted, left_out) &&
        !take_back_causes(errors, false, wanted, left_out)) {
      // At the start, an error that no device is to blame for is the rig's own.
      left_out.add(accepted_ ? select_one_by_one(wanted) : errors);
      break;
    }
  }
  return left_out;
}

}  // namespace leafwise::ncap
