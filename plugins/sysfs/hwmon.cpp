// Linux hardware monitoring, after the kernel's Documentation/ABI/testing/sysfs-class-hwmon.

#include <array>
#include <chrono>

#include "common/text/time.hpp"
#include "fault.hpp"
#include "sysfs/attribute.hpp"
#include "sysfs/files.hpp"

namespace leafwise::sysfs {
namespace {

constexpr std::array<Type, 7> hwmon_types{{{"curr", "mA"},
                                           {"energy", "uJ"},
                                           {"fan", "rpm"},
                                           {"humidity", "%", 1e-3},
                                           {"in", "mV"},
                                           {"power", "uW"},
                                           {"temp", "degC", 1e-3}}};

class Hwmon final : public Attribute {
 public:
  Hwmon(const fs::path& root, const sdk::ChannelConfig& config)
      : folder_(root / "class/hwmon"),
        device_(config.text("hwmon")),
        channel_(config.text("channel")) {
    const std::size_t letters = channel_.find_last_not_of("0123456789") + 1;
    type_ = std::ranges::find(hwmon_types, channel_.substr(0, letters), &Type::name);
    if (type_ == hwmon_types.end() || letters == channel_.size()) {
      config.refuse("channel", "write it as temp1, in0, curr1, power1, energy1, fan1 or humidity1");
    }
  }

  [[nodiscard]] Type type() const override { return *type_; }
  [[nodiscard]] std::optional<double> step() const override { return 1; }

  Value read() override {
    const fs::path device = find_device(folder_, device_);
    if (read_number(device / (channel_ + "_fault")).value_or(0) != 0) {
      fail("the chip reports a fault of {}; check the sensor", channel_);
    }
    const auto number = read_number(device / (channel_ + "_input"));
    if (!number) {
      fail("{} has no {}_input; check the channel's name", device.string(), channel_);
    }
    // Until the chip's next update, the driver repeats its last reading.
    const std::chrono::duration<double, std::milli> interval(
        read_number(device / "update_interval").value_or(0));
    const bool is_held = number == last_ && Clock::now() - last_time_ < interval;
    last_time_ = is_held ? last_time_ : Clock::now();
    last_ = number;
    return {*number, 1, is_held};
  }

 private:
  fs::path folder_;
  std::string device_;
  std::string channel_;
  const Type* type_ = nullptr;
  std::optional<double> last_;
  Clock::time_point last_time_;
};

}  // namespace

std::unique_ptr<Attribute> hwmon_attribute(const fs::path& root, const sdk::ChannelConfig& config) {
  return std::make_unique<Hwmon>(root, config);
}

}  // namespace leafwise::sysfs
