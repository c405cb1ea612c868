// Linux Industrial I/O, after the kernel's Documentation/ABI/testing/sysfs-bus-iio. A channel has a
// finished value in NAME_input, or counts in NAME_raw, and then value = (raw + offset) × scale.

#include <array>
#include <set>

#include "fault.hpp"
#include "sysfs/attribute.hpp"
#include "sysfs/files.hpp"

namespace leafwise::sysfs {
namespace {

constexpr std::array<Type, 15> iio_types{{{"accel", "m/s^2"},
                                          {"angl", "rad"},
                                          {"anglvel", "rad/s"},
                                          {"capacitance", "nF"},
                                          {"current", "mA"},
                                          {"gravity", "m/s^2"},
                                          {"humidityrelative", "%", 1e-3},
                                          {"illuminance", "lx"},
                                          {"incli", "degree"},
                                          {"magn", "T", 1e-4},
                                          {"power", "mW"},
                                          {"pressure", "kPa"},
                                          {"resistance", "ohm"},
                                          {"temp", "degC", 1e-3},
                                          {"voltage", "mV"}}};

constexpr Type counts{"", ""};
constexpr const char* use_counts = R"(read counts with Source unit="1" and a Conversion)";

/// A driver that gives degrees for millidegrees has an absurdly fine step, or a fine one and every
/// temperature next to 0 °C.
bool looks_like_degrees(const Value& value) {
  return value.step < 0.05 || (value.step < 0.9 && std::abs(value.number) < 200);
}

std::string without_digits(std::string name) {
  std::erase_if(name, [](char c) { return c >= '0' && c <= '9'; });
  return name;
}

/// "voltage" of "in_voltage0-voltage1"
std::string type_of(const std::string& channel) {
  return channel.substr(3, channel.find_first_of("0123456789_-", 3) - 3);
}

class Iio final : public Attribute {
 public:
  Iio(const fs::path& root, const sdk::ChannelConfig& config)
      : folder_(root / "bus/iio/devices"),
        device_(config.text("iio")),
        channel_(config.text("channel")) {
    if (!channel_.starts_with("in_") || channel_.ends_with("_raw") ||
        channel_.ends_with("_input") || channel_.find('/') != std::string::npos) {
      config.refuse("channel", "write it as in_voltage0, without _raw or _input");
    }
    if (config.unit().empty() || config.unit() == "1") {
      return;
    }
    type_ = std::ranges::find(iio_types, type_of(channel_), &Type::name);
    if (type_ == iio_types.end()) {
      config.refuse("channel", std::string("its unit is not known, so ") + use_counts);
    }
  }

  [[nodiscard]] Type type() const override { return *type_; }

  Value read() override {
    const fs::path device = find_device(folder_, device_);
    const fs::path input = device / (channel_ + "_input");
    if (const auto text = type_ != &counts ? read_text(input) : std::nullopt) {
      const std::size_t point = text->find('.');
      const std::size_t decimals = point == std::string::npos ? 0 : text->size() - point - 1;
      const double number = to_number(*text, input);
      // Many drivers print more decimals than they have.
      check_plausible({number, number == std::floor(number) ? 1 : 0.1});
      return {number, std::pow(10.0, -static_cast<double>(decimals))};
    }
    const auto raw = read_number(device / (channel_ + "_raw"));
    if (!raw) {
      fail("{} has no {}_raw; check the channel's name", device.string(), channel_);
    }
    if (type_ == &counts) {
      return {*raw, 1};
    }
    const auto scale = shared_number(device, "scale");
    if (!scale || scale == 0) {
      fail("the driver gives {} no scale; {}", channel_, use_counts);
    }
    const Value value{(*raw + shared_number(device, "offset").value_or(0)) * *scale,
                      std::abs(*scale)};
    check_plausible(value);
    return value;
  }

 private:
  void check_plausible(const Value& value) const {
    if (type_->name == "temp" && looks_like_degrees(value)) {
      fail(
          "the driver gives {} an implausible scale, as {:.6g} looks like degrees and not "
          "millidegrees; {}",
          channel_, value.number, use_counts);
    }
  }

  /// The channel's own, or else the one that ever more channels share. Differential channels share
  /// in_voltage-voltage, and not in_voltage.
  [[nodiscard]] std::optional<double> shared_number(const fs::path& device,
                                                    const char* what) const {
    const std::string stem = channel_.substr(0, channel_.find('_', 3));
    std::set<std::string> tried;
    for (const std::string& owner :
         {channel_, stem, without_digits(channel_), without_digits(stem), std::string("in")}) {
      if (const auto number = tried.insert(owner).second
                                  ? read_number(device / (owner + "_" + what))
                                  : std::nullopt) {
        return number;
      }
    }
    return read_number(device / what);
  }

  fs::path folder_;
  std::string device_;
  std::string channel_;
  const Type* type_ = &counts;
};

}  // namespace

std::unique_ptr<Attribute> iio_attribute(const fs::path& root, const sdk::ChannelConfig& config) {
  return std::make_unique<Iio>(root, config);
}

}  // namespace leafwise::sysfs
