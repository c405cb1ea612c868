#pragma once

// What IIO, hwmon and 1-Wire have in common.

#include <filesystem>
#include <leafwise/plugin.hpp>
#include <memory>
#include <optional>
#include <string_view>

namespace leafwise::sysfs {

/// A kind of channel. The kernel's number, times the factor, is in that unit.
struct Type {
  std::string_view name;
  const char* unit;
  double factor = 1;
};

/// In the kernel's unit for the channel.
struct Value {
  double number;
  /// The distance to the next value that it could have.
  double step;
  bool is_held = false;
};

/// One channel of one of the kernel's interfaces. Only read() touches files.
class Attribute {
 public:
  virtual ~Attribute() = default;

  [[nodiscard]] virtual Type type() const = 0;
  /// Where it is known without the device.
  [[nodiscard]] virtual std::optional<double> step() const { return {}; }
  virtual Value read() = 0;
};

std::unique_ptr<Attribute> iio_attribute(const std::filesystem::path& root,
                                         const sdk::ChannelConfig& config);
std::unique_ptr<Attribute> hwmon_attribute(const std::filesystem::path& root,
                                           const sdk::ChannelConfig& config);
std::unique_ptr<Attribute> ds18b20_attribute(const std::filesystem::path& root,
                                             const sdk::ChannelConfig& config);

/// The limit of a DS18B20's error in kelvins, at that Celsius temperature.
double ds18b20_tolerance(double celsius);

}  // namespace leafwise::sysfs
