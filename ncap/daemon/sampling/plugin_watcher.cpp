#include "ncap/daemon/sampling/plugin_watcher.hpp"

#include <algorithm>
#include <ranges>

#include "common/text/refusal.hpp"
#include "ncap/host/acquire/process.hpp"
#include "ncap/host/load/stamp.hpp"

namespace leafwise::ncap {

constexpr const char* plugins_option = "--plugins";

void PluginWatcher::Entry::begin_trial(const std::filesystem::path& file) {
  end_trial();
  const auto image = std::make_shared<const LibraryImage>(file);
  if (offer.plugin && offer.plugin->digest == image->digest) {
    offer.fault.clear();
    return;
  }
  const auto process = std::make_shared<PluginProcess>(image);
  process->join();
  begun = Clock::now();
  verdict = std::async(std::launch::async, [process] {
    const std::scoped_lock turn(*process);
    process->start();
    return process->info();
  });
  on_trial = process;
}

void PluginWatcher::Entry::collect_trial() {
  if (!on_trial || verdict.wait_for(Clock::duration()) != std::future_status::ready) {
    return;
  }
  try {
    host::PluginInfo info = verdict.get();
    info.path = on_trial->image()->path;
    offer = {std::make_shared<const Plugin>(
        Plugin{std::move(info), on_trial->image(), on_trial->image()->digest})};
  } catch (const host::DeviceError& error) {
    offer.fault = error.what();
    back_off.fail(Clock::now());
  }
  end_trial();
}

void PluginWatcher::Entry::end_trial() {
  if (on_trial) {
    on_trial->leave();
    verdict = {};
    on_trial.reset();
  }
}

PluginWatcher::PluginWatcher(std::vector<std::filesystem::path> folders)
    : folders_(std::move(folders)), catalogue_(folders_, plugins_option) {
  hold_plugin_host();
}

std::uint64_t PluginWatcher::stamp() const {
  const host::Catalogue present(folders_);
  return stamp_of_all(std::views::values(present.files()));
}

void PluginWatcher::rescan(bool retries) {
  catalogue_ = host::Catalogue(folders_, plugins_option);
  std::erase_if(entries_, [](const auto& entry) { return !entry.second.is_checked; });
  for (auto& [name, entry] : entries_) {
    entry.is_checked = false;
    entry.stamp = retries ? 0 : entry.stamp;
  }
}

void PluginWatcher::check(const std::string& name, Entry& entry) const {
  const std::filesystem::path* file = nullptr;
  try {
    file = &catalogue_.find(name);
    const std::uint64_t stamp = stamp_of(*file);
    const bool is_new = std::exchange(entry.stamp, stamp) != stamp;
    entry.back_off = is_new ? BackOff() : entry.back_off;
    if (is_new || (!entry.offer.fault.empty() && !entry.on_trial)) {
      entry.begin_trial(*file);
    }
  } catch (const Refusal& refusal) {
    entry.end_trial();
    entry.offer = {file != nullptr ? entry.offer.plugin : nullptr, refusal.what()};
    entry.back_off.fail(Clock::now());
  }
}

const PluginOffer& PluginWatcher::offer(const std::string& name) {
  Entry& entry = entries_[name];
  entry.collect_trial();
  const bool is_due =
      !entry.offer.fault.empty() && !entry.on_trial && entry.back_off.allows(Clock::now());
  if (!std::exchange(entry.is_checked, true) || is_due) {
    check(name, entry);
  }
  return entry.offer;
}

bool PluginWatcher::is_trying_since(Clock::time_point time) const {
  return std::ranges::any_of(std::views::values(entries_), [&](const Entry& entry) {
    return entry.on_trial && entry.begun > time;
  });
}

}  // namespace leafwise::ncap
