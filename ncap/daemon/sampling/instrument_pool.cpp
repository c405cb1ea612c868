#include "ncap/daemon/sampling/instrument_pool.hpp"

#include <algorithm>

namespace leafwise::ncap {

using namespace std::chrono_literals;

InstrumentPool::~InstrumentPool() {
  stop_others({}, 1s);
  clear_away();
}

std::shared_ptr<InstrumentThread> InstrumentPool::instrument_for(Plugin& plugin,
                                                                 const teds::Device& device) {
  Member& member = members_[InstrumentThread::digest_of(plugin, device)];
  if (member.instrument && would_replace(*member.instrument)) {
    member.instrument->stop();
    stopped_.push_back(std::move(member.instrument));
  }
  if (!member.instrument) {
    member.begun = Clock::now();
    member.back_off.fail(member.begun);
    member.instrument = std::make_shared<InstrumentThread>(plugin, device);
  }
  return member.instrument;
}

bool InstrumentPool::would_replace(const InstrumentThread& instrument) const {
  const auto setup = instrument.setup();
  const auto member = members_.find(instrument.digest());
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

void InstrumentPool::keep_only(const std::set<const InstrumentThread*>& kept) {
  stop_others(kept, 100ms);
}

void InstrumentPool::stop_others(const std::set<const InstrumentThread*>& kept,
                                 Clock::duration patience) {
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
