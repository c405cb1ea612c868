#include "ncap/host/acquire/child_device.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/lists.hpp"
#include "framework/hash.hpp"
#include "ncap/host/acquire/wire.hpp"

namespace leafwise::ncap {
namespace {

std::uint64_t next_number() {
  static std::atomic<std::uint64_t> count = 0;
  return ++count;
}

void require(bool is_sound) {
  if (!is_sound) {
    throw host::DeviceError("the plugin has damaged its process; tell its author");
  }
}

std::vector<Column> copy_columns(const double* const* columns, std::size_t count,
                                 std::size_t rows) {
  std::vector<Column> copies;
  for (const double* column : std::span(columns, columns != nullptr ? count : 0)) {
    copies.emplace_back(column, column + rows);
  }
  return copies;
}

}  // namespace

ChildDevice::ChildDevice(std::shared_ptr<PluginProcess> process, host::DeviceConfig config)
    : process_(std::move(process)), number_(next_number()), config_(std::move(config)) {
  process_->join();
}

void ChildDevice::abandon() {
  if (!is_abandoned_.exchange(true)) {
    process_->leave();
  }
}

bool ChildDevice::is_set_up() const {
  return process_->id() != 0 && process_->generation() == generation_;
}

std::string ChildDevice::call(const std::string& request) const {
  return process_->call(request, timeout_);
}

void ChildDevice::set_up() {
  if (is_set_up()) {
    return;
  }
  is_connected_ = false;
  process_->start();
  result_of<void>(call(pack(Call::create, number_, config_)));
  for (const auto& [request, reply] : additions_) {
    if (call(request) != reply) {
      throw host::DeviceError(
          "the plugin no longer takes its channels as it did; check what their Sources refer to");
    }
  }
  generation_ = process_->generation();
}

void ChildDevice::open() {
  const std::scoped_lock turn(*process_);
  set_up();
}

void ChildDevice::close() noexcept {
  try {
    const std::scoped_lock turn(*process_);
    wanted_.clear();
    if (is_set_up()) {
      generation_ = 0;
      result_of<void>(call(pack(Call::destroy, number_)));
    }
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): then it is gone as well.
  }
}

void ChildDevice::dismiss() {
  close();
  abandon();
  const std::scoped_lock turn(*process_);
  if (!process_->has_users()) {
    process_->reap();
  }
}

host::ChannelHandle ChildDevice::add_channel(const host::ChannelConfig& config) {
  const std::scoped_lock turn(*process_);
  set_up();
  const std::string request = pack(Call::add_channel, number_, config);
  const auto handle =
      result_of<host::ChannelHandle>(additions_.emplace_back(request, call(request)).second);
  channels_[handle.index].inputs = config.inputs.size();
  return handle;
}

std::vector<host::PluginLeaf> ChildDevice::leaves(std::size_t channel) {
  const std::scoped_lock turn(*process_);
  // A device that was set up anew would not describe the readings that have just come.
  if (!wanted_.empty() && !is_set_up()) {
    throw host::DeviceError("the plugin is being started again");
  }
  set_up();
  auto leaves =
      result_of<std::vector<host::PluginLeaf>>(call(pack(Call::leaves, number_, channel)));
  channels_.at(channel).labels =
      transformed(leaves, [](const auto& one) { return one.leaf.label; });
  return leaves;
}

void ChildDevice::open_hardware() {
  set_up();
  if (!is_connected_) {
    result_of<void>(call(pack(Call::connect, number_, wanted_)));
    is_connected_ = true;
  }
}

void ChildDevice::connect(std::span<const std::size_t> channels) {
  const std::scoped_lock turn(*process_);
  wanted_.assign(channels.begin(), channels.end());
  open_hardware();
}

host::Samples ChildDevice::read(std::size_t samples) {
  const std::scoped_lock turn(*process_);
  open_hardware();
  auto answer = result_of<host::Samples>(call(pack(Call::read, number_, samples)));
  require(answer.readings.size() == samples * wanted_.size());
  // A new process counts its revisions from the start.
  answer.revision = mix(mix(generation_), answer.revision);
  return answer;
}

std::optional<host::OwnTeds> ChildDevice::teds() {
  const std::scoped_lock turn(*process_);
  if (!is_set_up()) {
    throw host::DeviceError("the plugin is being started again");
  }
  return result_of<std::optional<host::OwnTeds>>(call(pack(Call::teds, number_)));
}

Block ChildDevice::copy_of(std::size_t channel, const leafwise_block& block) const {
  const auto copy = [&](const double* column) {
    return column != nullptr ? Column(column, column + block.rows) : Column();
  };
  const auto& [inputs, labels] = channels_.at(channel);
  return {block.rows, copy(block.readings), copy(block.ranges),
          copy_columns(block.inputs, inputs, block.rows),
          copy_columns(block.deviations, labels.size(), block.rows)};
}

std::string ChildDevice::compute(std::size_t channel, Block block,
                                 const std::string& request) const {
  std::unique_lock lock(service_mutex_);
  if (fault_.empty()) {
    const auto begun = Clock::now();
    const auto left = std::max(allowance_ - spent_, Clock::duration());
    lock.unlock();
    try {
      const std::scoped_lock turn(*process_);
      std::string reply = process_->call(request, left);
      lock.lock();
      spent_ += Clock::now() - begun;
      return reply;
    } catch (const ProcessFault& fault) {
      lock.lock();
      fault_ = Clock::now() - begun < left
                   ? fault.what()
                   : fmt::format("the plugin {} hung, or needs over {} ms for a sample",
                                 process_->image()->path.filename().string(),
                                 allowance_ / std::chrono::milliseconds(1));
    }
  }
  withheld_[channel] = std::move(block);
  throw host::DeviceError(fault_);
}

void ChildDevice::uncertainty(std::size_t channel, const std::string& label,
                              const leafwise_block& block, double* components) const {
  Block copy = copy_of(channel, block);
  const std::string request = pack(Call::uncertainty, number_, channel, label, copy);
  const auto column = result_of<Column>(compute(channel, std::move(copy), request));
  require(column.size() == block.rows);
  std::ranges::copy(column, components);
}

void ChildDevice::evaluate(std::size_t channel, const leafwise_block& block, double* output,
                           double* const* sensitivities) const {
  Block copy = copy_of(channel, block);
  const std::size_t slopes = sensitivities != nullptr ? copy.inputs.size() : 0;
  const std::string request =
      pack(Call::evaluate, number_, channel, sensitivities != nullptr, copy);
  const auto columns = result_of<std::vector<Column>>(compute(channel, std::move(copy), request));
  require(columns.size() == slopes + 1);
  for (std::size_t i = 0; i <= slopes; ++i) {
    require(columns[i].size() == block.rows);
    std::ranges::copy(columns[i], i < slopes ? sensitivities[i] : output);
  }
}

void ChildDevice::retry() {
  const std::scoped_lock turn(*process_);
  process_->retry();
}

void ChildDevice::revive() {
  std::unique_lock lock(service_mutex_);
  if (fault_.empty() || is_withdrawn_) {
    return;
  }
  const auto blocks = withheld_;
  const auto allowance = allowance_;
  lock.unlock();
  try {
    const std::scoped_lock turn(*process_);
    set_up();
    const auto deadline = Clock::now() + allowance;
    for (const auto& [channel, block] : blocks) {
      process_->call(pack(Call::evaluate, number_, channel, true, block), deadline - Clock::now());
      for (const std::string& label : channels_.at(channel).labels) {
        process_->call(pack(Call::uncertainty, number_, channel, label, block),
                       deadline - Clock::now());
      }
    }
  } catch (const host::DeviceError&) {
    return;
  }
  lock.lock();
  if (!is_withdrawn_) {
    fault_.clear();
    withheld_.clear();
  }
}

void ChildDevice::allow(Clock::duration for_modules, Clock::duration timeout) {
  timeout_ = timeout;
  const std::scoped_lock lock(service_mutex_);
  allowance_ = for_modules;
  spent_ = {};
}

void ChildDevice::withdraw(const std::string& reason) {
  const std::scoped_lock lock(service_mutex_);
  fault_ = reason;
  is_withdrawn_ = true;
}

std::string ChildDevice::fault() const {
  const std::scoped_lock lock(service_mutex_);
  return fault_;
}

}  // namespace leafwise::ncap
