#pragma once

#include <leafwise/plugin.hpp>

namespace leafwise {

/// A sensor whose device does all the work: add(config) gives the index for reading(index).
template <class Device>
class IndexedSensor : public sdk::Sensor {
 public:
  IndexedSensor(const sdk::ChannelConfig& config, Device& device)
      : device_(device), index_(device.add(config)) {}

  sdk::Reading read() override { return device_.reading(index_); }

 private:
  Device& device_;
  std::size_t index_;
};

}  // namespace leafwise
