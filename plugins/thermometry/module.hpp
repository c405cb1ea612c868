#pragma once

// What the thermometers' modules have in common.

#include <fmt/core.h>

#include <leafwise/plugin.hpp>
#include <numbers>

#include "common/thermometry/interval.hpp"

namespace leafwise::thermometry {

/// An Input of the channel, in the unit that a formula wants.
class Input {
 public:
  Input(const sdk::ChannelConfig& config, const char* name, const char* unit)
      : index_(config.input(name).index) {
    try {
      conversion_ = config.host().conversion(config.input(name).unit, unit);
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(std::string("the input ") + name + ": " + error.what());
    }
  }

  template <class T>
  [[nodiscard]] T of(std::span<const T> inputs) const {
    return (conversion_.scale * inputs[index_]) + conversion_.offset;
  }

 private:
  std::size_t index_;
  sdk::UnitConversion conversion_;
};

/// From °C to the channel's unit.
class Output {
 public:
  explicit Output(const sdk::ChannelConfig& config)
      : conversion_(config.host().conversion("degC", config.unit())) {}

  template <class T>
  [[nodiscard]] T of(T celsius) const {
    return (conversion_.scale * celsius) + conversion_.offset;
  }

 private:
  sdk::UnitConversion conversion_;
};

/// Throws if the estimate t is NaN or outside the range of `what`.
inline void require(sdk::Dual t, Interval range, const char* what, const char* remedy,
                    double margin = 1e-6) {
  if (!range.holds(t.value, margin)) {
    throw std::runtime_error(
        fmt::format("{} is outside the range of {}, {} to {} °C; {}",
                    std::isnan(t.value) ? "the signal" : fmt::format("{:.6g} °C", t.value), what,
                    range.low, range.high, remedy));
  }
}

/// A trial of Monte Carlo, which has no derivatives, may stray over the edge. To drop it would make
/// the spread too small.
inline void require(double /*t*/, Interval /*range*/, const char* /*what*/, const char* /*remedy*/,
                    double /*margin*/ = 0) {}

/// A tolerance bounds the error at each temperature and says nothing of its course, so it does not
/// cancel between two readings.
inline sdk::Leaf tolerance_leaf() {
  return {.label = "tolerance", .distribution = Distribution::rectangular};
}

/// The error of a rectangular leaf with that limit.
template <class T>
T error(double limit, T deviation) {
  return limit / std::numbers::sqrt3 * deviation;
}

}  // namespace leafwise::thermometry
