#include "ncap/daemon/sampling/instrument_thread.hpp"

#include <algorithm>

#include "framework/hash.hpp"
#include "ncap/daemon/sampling/plugin_watcher.hpp"
#include "ncap/host/acquire/child_device.hpp"
#include "ncap/host/acquire/plugin_config.hpp"

namespace leafwise::ncap {
namespace {

bool is_module(const std::optional<Driver>& driver) {
  return driver && driver->is_module();
}

std::uint64_t mix_texts(std::uint64_t digest, std::initializer_list<std::string_view> texts) {
  for (const std::string_view text : texts) {
    digest = mix_text(mix(digest, text.size()), text);
  }
  return digest;
}

std::uint64_t mix_settings(std::uint64_t digest, const host::Settings& settings) {
  for (const auto& [name, value] : settings) {
    digest = mix_texts(digest, {name, value.data()});
  }
  return mix(digest);
}

void add_channels(ChildDevice& device,
                  const std::vector<std::shared_ptr<const host::ChannelConfig>>& configs,
                  DeviceSetup& setup) {
  device.open();
  for (std::size_t i = 0; i < configs.size(); ++i) {
    try {
      if (configs[i]) {
        setup.drivers[i] = add_channel(device, *configs[i]);
      }
    } catch (const ProcessFault&) {
      throw;
    } catch (const host::DeviceError& error) {
      setup.refusals[i] = error.what();
    }
  }
}

}  // namespace

std::uint64_t InstrumentThread::digest_of(const Plugin& plugin, const teds::Device& device) {
  const host::DeviceConfig config = device_config(device);
  std::uint64_t digest = mix_texts(0, {plugin.digest(), config.name, config.manufacturer,
                                       config.model, config.serial, config.folder});
  digest = mix_settings(digest, config.settings);
  for (const teds::Channel& channel : device.channels) {
    const host::ChannelConfig own = channel_config(channel);
    digest = mix_texts(mix_number(digest, channel.has_raw ? own.range : -1), {own.name, own.unit});
    digest = mix_settings(mix_settings(digest, own.settings), own.inputs);
  }
  return digest;
}

InstrumentThread::InstrumentThread(Plugin& plugin, const teds::Device& device)
    : digest_(digest_of(plugin, device)),
      plugin_(device.plugin + " " + plugin.info().version),
      sensors_(std::make_shared<ChildDevice>(plugin.process_for(device), device_config(device))),
      modules_(std::make_shared<ChildDevice>(plugin.new_process(), device_config(device))),
      latches_(device.channels.size()) {
  Configs configs;
  for (const teds::Channel& channel : device.channels) {
    configs.push_back(channel.has_raw
                          ? std::make_shared<const host::ChannelConfig>(channel_config(channel))
                          : nullptr);
  }
  thread_ = std::thread([this, configs] { run(configs); });
}

InstrumentThread::~InstrumentThread() {
  stop();
  free_hardware();
  end_modules();
  thread_.join();
}

DeviceSetup InstrumentThread::set_up(const Configs& configs) {
  DeviceSetup setup{.drivers = Drivers(configs.size()),
                    .refusals = std::vector<std::string>(configs.size())};
  try {
    add_channels(*sensors_, configs, setup);
    if (std::ranges::any_of(setup.drivers, is_module)) {
      add_channels(*modules_, configs, setup);
    }
  } catch (const host::DeviceError& error) {
    setup.fault = error.what();
  }
  for (auto& driver : setup.drivers) {
    if (driver) {
      driver->plugin = plugin_;
      driver->device = is_module(driver) ? modules_ : sensors_;
    }
  }
  return setup;
}

void InstrumentThread::run(const Configs& configs) {
  auto setup = std::make_shared<const DeviceSetup>(set_up(configs));
  const bool has_sensors = std::ranges::any_of(
      setup->drivers, [](const auto& driver) { return driver && !is_module(driver); });
  if (!has_sensors || !setup->fault.empty()) {
    sensors_->dismiss();
  }
  std::unique_lock lock(mutex_);
  has_sensors_ = has_sensors;
  setup_ = std::move(setup);
  read_as_scheduled(lock);
  lock.unlock();
  sensors_->close();
  lock.lock();
  has_stopped_ = true;
  progress_.notify_all();
}

bool InstrumentThread::await_work(std::unique_lock<std::mutex>& lock) {
  while (!is_stopping_ && wanted_ == answered_) {
    // A slow device is asked early, so that its reading is young when the sample is taken.
    const auto lead = duration_ > timing_.grace() ? duration_ * 6 / 5 : Clock::duration();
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

std::optional<Connection> InstrumentThread::connect(const std::vector<std::size_t>& channels) {
  const auto known = setup();
  std::vector<std::size_t> all;
  std::vector<std::size_t> wanted;
  for (std::size_t i = 0; i < known->drivers.size(); ++i) {
    if (const auto& driver = known->drivers[i]) {
      all.push_back(driver->index);
      if (std::ranges::binary_search(channels, i)) {
        wanted.push_back(driver->index);
      }
    }
  }
  return wanted.empty() ? std::nullopt : std::optional(Connection(sensors_, all, wanted));
}

void InstrumentThread::read_as_scheduled(std::unique_lock<std::mutex>& lock) {
  std::optional<Connection> connection;
  while (await_work(lock)) {
    const Order order = wanted_;
    const std::vector<std::size_t>& channels = order.channels;
    const bool is_new = channels != answered_.channels;
    const bool retries = std::exchange(retries_, false);
    lock.unlock();
    if (retries) {
      sensors_->retry();
      modules_->retry();
    }
    modules_->revive();
    const auto begun = Clock::now();
    if (is_new) {
      if (connection) {
        sensors_->close();
      }
      connection = connect(channels);
    } else if (connection && retries) {
      connection->retry();
    }
    Connection::Answer answer = connection ? connection->read() : Connection::Answer();
    lock.lock();
    // The time to connect says nothing of the time to read.
    duration_ = is_new ? duration_ : Clock::now() - begun;
    finished_ = begun_;
    answered_ = order;
    if (answer.revision) {
      learn(*answer.revision);
    }
    for (std::size_t i = 0; i < answer.readings.size() && !is_stopping_; ++i) {
      latches_[channels[i]].put(std::move(answer.readings[i]),
                                {setup_, order.definitions[channels[i]]});
    }
    progress_.notify_all();
  }
}

void InstrumentThread::learn(const Revision& revision) {
  DeviceSetup next = *setup_;
  bool differs =
      revision.teds && (revision.teds != next.teds || answered_.channels != next.described);
  auto leaves = revision.leaves.begin();
  for (auto& driver : next.drivers) {
    if (!driver) {
      continue;
    }
    const auto& present = *leaves++;
    if (driver->leaves == present) {
      continue;
    }
    if (is_module(driver)) {
      modules_->withdraw(
          "the plugin changed a module's leaves while it read hardware, which the daemon cannot "
          "follow; tell its author");
    } else {
      driver->leaves = present;
      differs = true;
    }
  }
  if (differs) {
    next.teds = revision.teds;
    next.described = answered_.channels;
    setup_ = std::make_shared<const DeviceSetup>(std::move(next));
  }
}

std::shared_ptr<const DeviceSetup> InstrumentThread::setup() const {
  const std::scoped_lock lock(mutex_);
  return setup_;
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
                            std::span<const std::size_t> read, std::span<host::Reading> readings) {
  const std::scoped_lock lock(mutex_);
  for (const std::size_t channel : read) {
    readings[channel] = latches_[channel].take(setup, definitions[channel], timing_.stale);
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
