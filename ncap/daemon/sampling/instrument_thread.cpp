#include "ncap/daemon/sampling/instrument_thread.hpp"

#include <algorithm>

#include "framework/hash.hpp"
#include "ncap/host/acquire/child_device.hpp"
#include "ncap/host/acquire/plugin_config.hpp"

namespace leafwise::ncap {
namespace {

std::uint64_t mix_texts(std::uint64_t digest, std::initializer_list<std::string_view> texts) {
  for (const std::string_view text : texts) {
    digest = mix_text(mix(digest, text.size()), text);
  }
  return digest;
}

std::uint64_t mix_settings(std::uint64_t digest, const host::Settings& settings) {
  for (const auto& [name, value] : settings) {
    digest = mix_texts(digest, {name, value});
  }
  return mix(digest);
}

}  // namespace

std::uint64_t InstrumentThread::digest_of(const Plugin& plugin, const teds::Device& device) {
  const host::DeviceConfig config = device_config(device);
  std::uint64_t digest = mix_texts(0, {plugin.digest, config.name, config.manufacturer,
                                       config.model, config.serial, config.folder});
  digest = mix_settings(digest, config.settings);
  for (const teds::Channel& channel : device.channels) {
    const host::ChannelConfig own = channel_config(channel);
    digest = mix_texts(mix_number(digest, channel.has_raw ? own.range : -1), {own.name, own.unit});
    digest = mix_settings(mix_settings(digest, own.settings), own.inputs);
  }
  return digest;
}

InstrumentThread::InstrumentThread(const Plugin& plugin, const teds::Device& device,
                                   const ChannelConfigs& channels,
                                   std::shared_ptr<PluginProcess> process)
    : digest_(digest_of(plugin, device)),
      sensors_(std::make_shared<ChildDevice>(std::move(process), device_config(device))),
      modules_(std::make_shared<ChildDevice>(std::make_shared<PluginProcess>(plugin.image),
                                             device_config(device))),
      latches_(device.channels.size()),
      thread_([this, channels, name = device.plugin + " " + plugin.info.version] {
        run(name, channels);
      }) {}

InstrumentThread::~InstrumentThread() {
  stop();
  free_hardware();
  end_modules();
  thread_.join();
}

void InstrumentThread::run(const std::string& plugin, const ChannelConfigs& channels) {
  const auto opening = [](const std::shared_ptr<ChildDevice>& device) {
    return [&] {
      device->open();
      return device;
    };
  };
  set_up(plugin, channels, opening(sensors_), opening(modules_));
  auto setup = Instrument::setup();
  const bool has_sensors = std::ranges::any_of(
      setup->drivers, [](const auto& driver) { return driver && !driver->is_module(); });
  if (!has_sensors || !setup->fault.empty()) {
    sensors_->dismiss();
  }
  std::unique_lock lock(mutex_);
  has_sensors_ = has_sensors;
  published_ = std::move(setup);
  read_as_scheduled(lock);
  lock.unlock();
  sensors_->close();
  lock.lock();
  has_stopped_ = true;
  progress_.notify_all();
}

bool InstrumentThread::await_work(std::unique_lock<std::mutex>& lock) {
  while (!is_stopping_ && wanted_ == answered_) {
    const auto lead = timing_.lead(duration_);
    if (due_ == begun_) {
      work_.wait(lock);
    } else if (Clock::now() < due_ - lead) {
      work_.wait_until(lock, due_ - lead);
    } else {
      begun_ = due_;
      break;
    }
  }
  return !is_stopping_;
}

void InstrumentThread::read_as_scheduled(std::unique_lock<std::mutex>& lock) {
  while (await_work(lock)) {
    const Order order = wanted_;
    const std::vector<std::size_t>& channels = order.channels;
    const bool is_new = channels != answered_.channels;
    const bool was_open = !answered_.channels.empty();
    const bool retries = std::exchange(retries_, false);
    lock.unlock();
    if (retries) {
      sensors_->retry();
      modules_->retry();
      end_pause();
    }
    modules_->revive();
    const auto begun = Clock::now();
    if (is_new && was_open) {
      sensors_->close();
    }
    std::vector<host::Reading> readings = read(channels);
    lock.lock();
    // The time to connect says nothing of the time to read.
    duration_ = is_new ? duration_ : Clock::now() - begun;
    finished_ = begun_;
    answered_ = order;
    published_ = Instrument::setup();
    for (std::size_t i = 0; i < readings.size() && !is_stopping_; ++i) {
      latches_[channels[i]].put(std::move(readings[i]),
                                {published_, order.definitions[channels[i]]}, now(), Clock::now());
    }
    progress_.notify_all();
  }
}

void InstrumentThread::lose_modules() {
  modules_->withdraw(
      "the plugin changed a module's leaves while it read hardware, which the daemon cannot "
      "follow; tell its author");
}

std::shared_ptr<const DeviceSetup> InstrumentThread::setup() const {
  const std::scoped_lock lock(mutex_);
  return published_;
}

InstrumentState InstrumentThread::state() const {
  const std::scoped_lock lock(mutex_);
  const auto restarts = [](const ChildDevice& device) {
    return std::max<std::uint64_t>(device.process().generation(), 1) - 1;
  };
  return {(has_sensors_ ? sensors_ : modules_)->process().id(),
          restarts(*sensors_) + restarts(*modules_), modules_->fault()};
}

bool InstrumentThread::want(Order order, const Timing& timing) {
  const std::scoped_lock lock(mutex_);
  if (order == wanted_) {
    return false;
  }
  sensors_->allow(timing.allowance(), timing.timeout);
  wanted_ = std::move(order);
  work_.notify_one();
  return true;
}

bool InstrumentThread::await_answer(Clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  return progress_.wait_until(lock, deadline, [&] { return answered_ == wanted_; });
}

void InstrumentThread::retry() {
  const std::scoped_lock lock(mutex_);
  retries_ = true;
}

void InstrumentThread::schedule(Clock::time_point tick, const Timing& timing) {
  sensors_->allow(timing.allowance(), timing.timeout);
  modules_->allow(timing.allowance(), timing.timeout);
  const std::scoped_lock lock(mutex_);
  due_ = tick;
  timing_ = timing;
  work_.notify_one();
}

void InstrumentThread::await_readings(Clock::time_point tick, Clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  const bool is_behind = answered_ != wanted_ || (begun_ != finished_ && begun_ != tick);
  if (!is_behind && !is_stopping_ && !wanted_.channels.empty() && duration_ <= timing_.grace()) {
    progress_.wait_until(lock, deadline, [&] { return finished_ == tick; });
  }
}

void InstrumentThread::take(const DeviceSetup* setup, std::span<const std::uint64_t> definitions,
                            std::span<const std::size_t> channels,
                            std::span<host::Reading> readings) {
  const std::scoped_lock lock(mutex_);
  for (const std::size_t channel : channels) {
    readings[channel] =
        latches_[channel].take(setup, definitions[channel], timing_.stale, Clock::now());
  }
}

void InstrumentThread::stop() {
  const std::scoped_lock lock(mutex_);
  is_stopping_ = true;
  work_.notify_one();
}

bool InstrumentThread::await_stopped(Clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  return progress_.wait_until(lock, deadline, [&] { return has_stopped_; });
}

void InstrumentThread::free_hardware() {
  sensors_->abandon();
}

void InstrumentThread::end_modules() {
  modules_->abandon();
}

}  // namespace leafwise::ncap
