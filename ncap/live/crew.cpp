#include "ncap/live/crew.hpp"

#include <algorithm>

namespace leafwise::ncap {

using namespace std::chrono_literals;

Crew::~Crew() {
  stop_others({}, 1s);
  clear_away();
}

std::shared_ptr<Instrument> Crew::instrument_for(Plugin& plugin, const teds::Device& device) {
  Member& member = members_[Instrument::setup_of(plugin, device)];
  if (member.instrument && would_replace(*member.instrument)) {
    member.instrument->stop();
    stopped_.push_back(std::move(member.instrument));
  }
  if (!member.instrument) {
    member.begun = Clock::now();
    member.back_off.fail(member.begun);
    member.instrument = std::make_shared<Instrument>(plugin, device);
  }
  return member.instrument;
}

bool Crew::would_replace(const Instrument& instrument) const {
  const auto knowledge = instrument.knowledge();
  const auto member = members_.find(instrument.setup());
  return knowledge && !knowledge->fault.empty() &&
         (member == members_.end() || member->second.back_off.allows(Clock::now()));
}

bool Crew::is_starting_since(Clock::time_point time) const {
  return std::ranges::any_of(members_, [&](const auto& entry) {
    const Member& member = entry.second;
    return member.begun > time && member.instrument && !member.instrument->knowledge();
  });
}

void Crew::retry() {
  for (auto& [setup, member] : members_) {
    member.back_off = {};
    if (member.instrument) {
      member.instrument->retry();
    }
  }
}

void Crew::keep_only(const std::set<const Instrument*>& kept) {
  stop_others(kept, 100ms);
}

void Crew::stop_others(const std::set<const Instrument*>& kept, Clock::duration patience) {
  std::vector<std::shared_ptr<Instrument>> others;
  std::erase_if(members_, [&](const auto& entry) {
    const std::shared_ptr<Instrument>& instrument = entry.second.instrument;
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

void Crew::clear_away() {
  std::erase_if(stopped_, [](const std::shared_ptr<Instrument>& instrument) {
    instrument->end_modules();
    return instrument->await_stopped({});
  });
}

}  // namespace leafwise::ncap
