#include "ncap/daemon/sampling/watcher.hpp"

#include <algorithm>

#include "framework/hash.hpp"
#include "ncap/host/load/files.hpp"

namespace leafwise::ncap {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr auto patience_at_start = 2s;
constexpr auto patience_in_service = 250ms;
constexpr auto patience_to_stop = 100ms;
/// One file that never comes to rest must not hold up the others.
constexpr int most_restless_polls = 3;

std::string first_error(const Diagnostics& diagnostics) {
  const std::vector<Diagnostic> all = diagnostics.sorted();
  const auto error = std::ranges::find(all, Severity::error, &Diagnostic::severity);
  return error != all.end() ? to_string(*error) : "";
}

}  // namespace

Watcher::Watcher(const fs::path& rig, std::vector<fs::path> plugin_folders)
    : plugins_(with_own_folder(rig, std::move(plugin_folders))),
      loader_(rig, pool_, Loading::continuous) {}

bool Watcher::read_rig(Diagnostics& diagnostics) {
  reread(true);
  diagnostics.add(loader_.rig_faults());
  return loader_.rig() != nullptr;
}

bool Watcher::open(Sampler& sampler, Diagnostics& diagnostics) {
  take_in(sampler, true, patience_at_start);
  if (!running_) {
    for (const Diagnostic& diagnostic : findings_->diagnostics) {
      diagnostics.add(diagnostic);
    }
  }
  return running_ != nullptr;
}

void Watcher::reload(Sampler& sampler) {
  pool_.retry();
  reread(true);
  take_in(sampler, true, patience_in_service);
}

void Watcher::poll(Sampler& sampler) {
  const std::uint64_t stamp = survey();
  const bool is_at_rest = std::exchange(surveyed_, stamp) == stamp;
  if (!is_at_rest && ++restless_ <= most_restless_polls) {
    return;
  }
  const bool has_changed = restless_ > 0;
  if (has_changed) {
    reread(false);
  }
  take_in(sampler, has_changed, patience_in_service);
}

std::uint64_t Watcher::survey() const {
  return mix(plugins_.stamp(), loader_.stamp());
}

void Watcher::reread(bool forced) {
  surveyed_ = survey();
  restless_ = 0;
  plugins_.rescan(forced);
  loader_.reread(forced);
}

void Watcher::take_in(Sampler& sampler, bool has_changed, Clock::duration patience) {
  const Timing timing = sampler.timing();
  has_changed = loader_.advance() || has_changed;
  // The second round takes in the TEDS that devices have told with their first readings.
  for (int round = 0; round < 2 && has_changed; ++round) {
    const auto begun = Clock::now();
    for (bool is_waiting = true; is_waiting && Clock::now() < begun + patience;) {
      const auto lately = Clock::now() - patience;
      is_waiting = plugins_.is_trying_since(lately) || pool_.is_starting_since(lately);
      std::this_thread::sleep_for(is_waiting ? 1ms : 0ms);
      is_waiting = loader_.advance() || is_waiting;
    }
    select();
    hand_over(timing, patience);
    has_changed = round == 0 && loader_.advance();
    report();
  }
  const auto answered =
      std::erase_if(awaited_, [](const auto& instrument) { return instrument->await_answer({}); });
  if (selector_.configuration() != running_ || answered > 0) {
    running_ = selector_.configuration();
    sampler.sample_under(running_);
  }
  pool_.clear_away();
}

void Watcher::select() {
  const auto& present = selector_.configuration();
  Selection wanted{present && loader_.rig_faults().has_errors() ? present->selection.rig
                                                                : loader_.rig()};
  std::map<std::string, std::shared_ptr<const teds::Device>> waiting;
  for (const auto& [path, file] : loader_.files()) {
    if (file.is_foreign()) {
      continue;
    }
    waiting[path] = file.device();
    if (file.offer()) {
      wanted.devices[path] = file.offer();
    } else if (present && present->selection.devices.contains(path)) {
      const auto& last_good = present->selection.devices.at(path);
      if (!last_good->plugin || plugins_.has_file(last_good->device->plugin)) {
        wanted.devices[path] = last_good;
      }
    }
  }
  left_out_ = selector_.select(std::move(wanted), waiting);
}

void Watcher::hand_over(const Timing& timing, Clock::duration patience) {
  const auto& configuration = selector_.configuration();
  if (!configuration) {
    return;
  }
  std::set<const Instrument*> kept;
  for (const auto& [path, file] : loader_.files()) {
    kept.insert(file.instrument());
  }
  for (const Configuration::Device& device : configuration->devices) {
    kept.insert(device.version->instrument.get());
  }
  pool_.keep_only(kept, patience_to_stop);
  std::erase_if(awaited_, [&](const auto& instrument) { return !kept.contains(instrument.get()); });

  // Until the sampler changes over, it holds the last readings of those that were stopped.
  std::vector<std::shared_ptr<InstrumentThread>> asked;
  for (const Configuration::Device& device : configuration->devices) {
    const auto instrument = std::dynamic_pointer_cast<InstrumentThread>(device.version->instrument);
    if (instrument != nullptr &&
        instrument->want({device.read, device.version->definitions}, timing)) {
      asked.push_back(instrument);
    }
  }
  // The readings of the others must not go stale meanwhile.
  const auto deadline = Clock::now() + std::min(patience, timing.stale / 2);
  for (const auto& instrument : asked) {
    if (!instrument->await_answer(deadline)) {
      awaited_.push_back(instrument);
    }
  }
}

void Watcher::report() {
  Findings findings;
  Diagnostics all = loader_.rig_faults();
  all.add(left_out_);
  const auto& configuration = selector_.configuration();
  const auto tell_of_last_good = [&](const std::string& path) {
    all.warning({path}, "its last good version stays in use, until the errors are mended");
  };
  if (configuration) {
    all.add(configuration->diagnostics);
    if (loader_.rig_faults().has_errors() || configuration->selection.rig != loader_.rig()) {
      tell_of_last_good(loader_.rig_file());
    }
  }
  for (const auto& [path, file] : loader_.files()) {
    all.add(file.faults());
    if (file.is_foreign() || !configuration) {
      continue;
    }
    const auto in_use = configuration->selection.devices.find(path);
    if (in_use == configuration->selection.devices.end()) {
      findings.waiting.push_back(
          {path, file.device(), first_error(file.offer() ? left_out_ : file.faults())});
    } else if (file.faults().has_errors() || (file.offer() && file.offer() != in_use->second)) {
      tell_of_last_good(path);
    }
  }
  findings.diagnostics = all.sorted();
  findings_ = std::make_shared<const Findings>(std::move(findings));
}

}  // namespace leafwise::ncap
