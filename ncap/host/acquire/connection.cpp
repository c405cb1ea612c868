#include "ncap/host/acquire/connection.hpp"

#include "framework/host/device.hpp"

namespace leafwise::ncap {

Connection::Connection(std::shared_ptr<host::Device> device, std::vector<std::size_t> channels,
                       std::vector<std::size_t> wanted)
    : device_(std::move(device)),
      channels_(std::move(channels)),
      wanted_(std::move(wanted)),
      relays_(wanted_.size()) {}

Connection::Answer Connection::read() {
  if (back_off_.allows(Clock::now())) {
    try {
      if (!is_open_) {
        device_->connect(wanted_);
        is_open_ = true;
      }
      host::Samples samples = device_->read(1);
      Answer answer{std::move(samples.readings)};
      if (revision_ != samples.revision) {
        Revision& revision = answer.revision.emplace();
        for (const std::size_t channel : channels_) {
          revision.leaves.push_back(device_->leaves(channel));
        }
        revision.teds = device_->teds();
      }
      for (std::size_t i = 0; i < relays_.size(); ++i) {
        relays_[i].take(answer.readings[i]);
      }
      revision_ = samples.revision;
      back_off_.succeed();
      return answer;
    } catch (const host::DeviceError& error) {
      fault_ = error.what();
      back_off_.fail(Clock::now());
    }
  }
  return {{wanted_.size(), host::Reading{.reason = fault_}}};
}

}  // namespace leafwise::ncap
