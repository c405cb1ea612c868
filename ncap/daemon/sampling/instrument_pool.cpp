#include "ncap/daemon/sampling/instrument_pool.hpp"

#include <algorithm>

#include "common/text/words.hpp"
#include "ncap/host/acquire/process.hpp"

namespace leafwise::ncap {

using namespace std::chrono_literals;

InstrumentPool::~InstrumentPool() {
  keep_only({}, 1s);
  clear_away();
}

std::shared_ptr<PluginProcess> InstrumentPool::process_for(const Plugin& plugin,
                                                           const teds::Device& device) {
  std::erase_if(shared_, [](const auto& entry) { return entry.second.expired(); });
  for (const auto& [name, value] : device.settings.values) {
    const auto is_shared = [&wanted = name](const host::SettingInfo& setting) {
      return setting.shared && !setting.on_source &&
             text::equal_ignoring_case(setting.name, wanted);
    };
    if (std::ranges::any_of(plugin.info.settings, is_shared)) {
      auto& slot = shared_[{plugin.image.get(), text::lower(text::trim(value))}];
      auto process = slot.lock();
      if (!process || !process->has_users()) {
        slot = process = std::make_shared<PluginProcess>(plugin.image);
      }
      return process;
    }
  }
  return std::make_shared<PluginProcess>(plugin.image);
}

std::shared_ptr<Instrument> InstrumentPool::instrument_for(const Plugin& plugin,
                                                           const teds::Device& device,
                                                           const ChannelConfigs& channels) {
  Member& member = members_[InstrumentThread::digest_of(plugin, device)];
  if (member.instrument && would_replace(*member.instrument)) {
    member.instrument->stop();
    stopped_.push_back(std::move(member.instrument));
  }
  if (!member.instrument) {
    member.begun = Clock::now();
    member.back_off.fail(member.begun);
    member.instrument =
        std::make_shared<InstrumentThread>(plugin, device, channels, process_for(plugin, device));
  }
  return member.instrument;
}

bool InstrumentPool::would_replace(const Instrument& instrument) const {
  const auto setup = instrument.setup();
  const auto member = members_.find(dynamic_cast<const InstrumentThread&>(instrument).digest());
  return setup && !setup->fault.empty() &&
         (member == members_.end() || member->second.back_off.allows(Clock::now()));
}

bool InstrumentPool::is_starting_since(Clock::time_point time) const {
  return std::ranges::any_of(members_, [&](const auto& entry) {
    const Member& member = entry.second;
    return member.begun > time && member.instrument && !member.instrument->setup();
  });
}

void InstrumentPool::retry() {
  for (auto& [digest, member] : members_) {
    member.back_off = {};
    if (member.instrument) {
      member.instrument->retry();
    }
  }
}

void InstrumentPool::keep_only(const std::set<const Instrument*>& kept, Clock::duration patience) {
  std::vector<std::shared_ptr<InstrumentThread>> others;
  std::erase_if(members_, [&](const auto& entry) {
    const std::shared_ptr<InstrumentThread>& instrument = entry.second.instrument;
    if (instrument && !kept.contains(instrument.get())) {
      instrument->stop();
      others.push_back(instrument);
    }
    return !kept.contains(instrument.get());
  });
  const auto deadline = Clock::now() + patience;
  for (auto& instrument : others) {
    instrument->await_stopped(deadline);
    instrument->free_hardware();
    stopped_.push_back(std::move(instrument));
  }
}

void InstrumentPool::clear_away() {
  std::erase_if(stopped_, [](const std::shared_ptr<InstrumentThread>& instrument) {
    instrument->end_modules();
    return instrument->await_stopped({});
  });
}

}  // namespace leafwise::ncap
