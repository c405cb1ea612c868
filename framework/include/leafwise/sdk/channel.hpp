#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "leafwise/plugin.h"
#include "leafwise/vocabulary.hpp"

namespace leafwise::sdk {

using leafwise::Distribution;
using leafwise::Persistence;
using leafwise::Status;

namespace detail {
template <class ChannelType, class DeviceType>
class Instance;
}

/// Who shares the leaf. plugin.h says how each is labelled.
enum class Owner { channel, converter, global };

/// As leafwise_leaf in plugin.h.
struct Leaf {
  std::string label;
  Distribution distribution = Distribution::normal;
  Persistence persistence = Persistence::unknown;
  double dof = infinite_dof;
  double bound = 0;
  double range = 0;
  Owner owner = Owner::channel;
  std::string converter;
  bool only_rounding = false;
  bool in_reading = false;
  std::string identity;
  std::string ensemble;
  std::vector<leafwise_correlation> correlations;
  double estimate = 0;
  double standard = 0;
  std::string unit;
};

/// The messages of another host's result.
struct Relayed {
  std::string result;
  std::string leaves;
  double scale = 1;
};

/// As leafwise_reading in plugin.h.
struct Reading {
  double value = no_value;
  Status status = Status::good;
  std::string reason;
  double range = 0;
  std::int64_t time = 0;
  bool held = false;
  bool replayed = false;
  std::vector<double> components;
  std::vector<Warning> warnings;
  std::int64_t lifetime = 0;
  std::uint64_t dropped = 0;
  Relayed relayed;
};

/// What a sensor's components may depend on.
struct OperatingPoint {
  double reading;
  /// The upper end of the range in use; 0 if it is not known.
  double range;
};

/// Derive from Sensor or Module, not from this.
class Channel {
 public:
  virtual ~Channel() = default;

  [[nodiscard]] const std::vector<Leaf>& leaves() const { return leaves_; }
  /// An exception makes this one reading missing.
  virtual Reading read() { throw std::logic_error("this channel is no sensor"); }

 protected:
  void add_leaf(Leaf leaf) {
    if (std::isnan(leaf.dof) || leaf.dof < 1) {
      throw std::invalid_argument("the leaf " + leaf.label +
                                  " has fewer than 1 degree of freedom; take more observations");
    }
    leaves_.push_back(std::move(leaf));
  }

 private:
  template <class ChannelType, class DeviceType>
  friend class detail::Instance;

  [[nodiscard]] virtual std::uint32_t kind() const = 0;
  virtual void components(std::string_view label, const leafwise_block& block,
                          double* column) const = 0;
  virtual void evaluate(const leafwise_block& /*block*/, double* /*output*/,
                        double* const* /*sensitivities*/) const {
    throw std::logic_error("this channel is no module");
  }

  std::vector<Leaf> leaves_;
};

/// A channel that is read. Its constructor takes a ChannelConfig, and perhaps its device too.
class Sensor : public Channel {
 public:
  Reading read() override = 0;

  /// The signed standard uncertainty that the leaf `label` adds, and 0 for a label that is not this
  /// sensor's. It must be pure: no I/O, and no state that read() changes.
  [[nodiscard]] virtual double uncertainty(std::string_view /*label*/,
                                           const OperatingPoint& /*at*/) const {
    if (!leaves().empty()) {
      throw std::logic_error("a sensor with leaves must override uncertainty()");
    }
    return 0;
  }

 private:
  [[nodiscard]] std::uint32_t kind() const final {
    return reports_range() ? LEAFWISE_RANGING_SENSOR : LEAFWISE_SENSOR;
  }
  /// Whether its readings tell the range in use.
  [[nodiscard]] virtual bool reports_range() const { return false; }

  void components(std::string_view label, const leafwise_block& block, double* column) const final {
    for (std::size_t row = 0; row < block.rows; ++row) {
      column[row] = uncertainty(label, {block.readings[row], block.ranges[row]});
    }
  }
};

/// What a device's channels share, such as a connection. The constructor of a derived class takes
/// a DeviceConfig, and must not touch hardware.
class Device {
 public:
  virtual ~Device() = default;

  /// The channels that will be read, numbered in the order of their construction.
  virtual void connect(std::span<const std::size_t> /*channels*/) {}
  /// Comes before each round of Sensor::read(). An exception makes the whole sample missing.
  virtual void begin_sample() {}
  virtual void disconnect() noexcept {}
};

/// A device that carries its own TEDS. The host takes its channels' units, limits, corrections and
/// uncertainty from them, and ChannelConfig::unit() means nothing.
class DescribedDevice : public Device {
 public:
  using Teds = std::vector<std::vector<std::uint8_t>>;

 protected:
  /// In the order that plugin.h gives. Call it before the first reading that they describe.
  void set_teds(Teds teds) {
    revision_ += teds != teds_ ? 1 : 0;
    teds_ = std::move(teds);
  }

 private:
  template <class ChannelType, class DeviceType>
  friend class detail::Instance;

  Teds teds_;
  std::uint64_t revision_ = 0;
};

}  // namespace leafwise::sdk
