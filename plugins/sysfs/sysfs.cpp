// Sensors that the Linux kernel has a driver for.

#include <array>
#include <leafwise/plugin.hpp>
#include <numbers>

#include "fault.hpp"
#include "sysfs/attribute.hpp"

namespace leafwise::sysfs {
namespace {

using std::numbers::sqrt3;

struct Kernel : sdk::Device {
  explicit Kernel(const sdk::DeviceConfig& config)
      : root(config.has("root") ? config.path("root") : "/sys") {}

  std::filesystem::path root;
};

std::unique_ptr<Attribute> make_attribute(const sdk::ChannelConfig& config, const Kernel& kernel) {
  if (std::ranges::count(std::array{config.has("iio"), config.has("hwmon"), config.has("w1")},
                         true) != 1) {
    throw std::invalid_argument("it needs one device; give one of iio, hwmon and w1");
  }
  if (const char* other = config.has("w1") ? "channel" : "tolerance"; config.has(other)) {
    config.refuse(other, "it is not for this kind of device, so leave it out");
  }
  if (config.has("w1")) {
    return ds18b20_attribute(kernel.root, config);
  }
  return (config.has("iio") ? iio_attribute : hwmon_attribute)(kernel.root, config);
}

class Channel : public sdk::Sensor {
 public:
  Channel(const sdk::ChannelConfig& config, const Kernel& kernel)
      : attribute_(make_attribute(config, kernel)),
        to_reading_(config.host().conversion(attribute_->type().unit, config.unit())),
        has_tolerance_(config.has("w1") &&
                       config.choice("tolerance", {"datasheet", "none"}, 0) == 0) {
    to_reading_.scale *= attribute_->type().factor;
    step_ = config.number("step", attribute_->step().value_or(0) * to_reading_.scale);
    if (config.has("step") && step_ <= 0) {
      config.refuse("step", "give the resolution in the Source unit");
    }
    add_leaf({.label = "resolution",
              .distribution = Distribution::rectangular,
              .only_rounding = true,
              .in_reading = step_ == 0});
    if (has_tolerance_) {
      add_leaf({.label = "tolerance", .distribution = Distribution::rectangular});
    }
  }

  sdk::Reading read() override {
    const Value value = attribute_->read();
    const double step = value.step * to_reading_.scale;
    // A step that was typed with three digits is the same step.
    if (step_ > 0 && step > 1.005 * step_) {
      fail("the sensor's step is {:.6g}, and the TEDS states {:.6g}; correct the TEDS", step,
           step_);
    }
    if (has_tolerance_ && std::isnan(ds18b20_tolerance(value.number))) {
      return {.status = Status::overload, .reason = "a DS18B20 measures only from -55 to 125 °C"};
    }
    return {.value = to_reading_(value.number),
            .held = value.is_held,
            .components = std::vector(leaves().size(), step / 2 / sqrt3)};
  }

  [[nodiscard]] double uncertainty(std::string_view label,
                                   const sdk::OperatingPoint& at) const override {
    if (label == "tolerance" && has_tolerance_) {
      const double celsius = (at.reading - to_reading_.offset) / to_reading_.scale;
      return ds18b20_tolerance(celsius) * to_reading_.scale / sqrt3;
    }
    return label == "resolution" ? step_ / 2 / sqrt3 : 0;
  }

 private:
  std::unique_ptr<Attribute> attribute_;
  sdk::UnitConversion to_reading_;
  bool has_tolerance_;
  /// 0 where only the device knows it.
  double step_ = 0;
};

}  // namespace
}  // namespace leafwise::sysfs

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  using namespace leafwise;
  return sdk::plugin<sysfs::Channel, sysfs::Kernel>(
      {.name = "sysfs",
       .version = PLUGIN_VERSION,
       .description = "Linux IIO, hwmon and DS18B20 sensors",
       .on_plugin = {{"root", "/sys by default"}},
       .on_source = {{"iio", "an IIO device's name, label or folder"},
                     {"hwmon", "a hwmon device's name, label or folder"},
                     {"w1", "a DS18B20's ID"},
                     {"channel", "such as in_voltage0 for IIO, or temp1 for hwmon"},
                     {"step", "the resolution in the Source unit; by default the kernel's"},
                     {"tolerance", "of a DS18B20: datasheet (the default) or none"}}});
}
