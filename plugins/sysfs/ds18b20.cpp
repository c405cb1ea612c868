// The DS18B20 through the kernel's w1_therm. Only w1_slave shows the scratchpad, which tells a
// measured 85 °C from the power-on value:
//
//     72 01 4b 46 7f ff 0e 10 57 : crc=57 YES
//     72 01 4b 46 7f ff 0e 10 57 t=23125

#include <array>
#include <sstream>

#include "fault.hpp"
#include "sysfs/attribute.hpp"
#include "sysfs/files.hpp"

namespace leafwise::sysfs {
namespace {

constexpr unsigned power_on_code = 0x0550;
constexpr unsigned power_on_mark = 0x0C;
constexpr unsigned starved_code = 0x07FF;

class Ds18b20 final : public Attribute {
 public:
  Ds18b20(const fs::path& root, const sdk::ChannelConfig& config)
      : folder_(root / "bus/w1/devices"), id_(config.text("w1")) {
    if (!id_.starts_with("28-")) {
      config.refuse("w1", "give the ID of a DS18B20, such as 28-0000075a1b2c");
    }
  }

  [[nodiscard]] Type type() const override { return {"temp", "degC"}; }

  Value read() override {
    const std::string text = read_text(find_device(folder_, id_) / "w1_slave").value_or("");
    std::istringstream stream(text);
    std::array<unsigned, 9> pad{};
    for (unsigned& byte : pad) {
      stream >> std::hex >> byte;
    }
    // A shorted bus reads as zeros, whose CRC is sound. But the configuration has fixed ones.
    if (std::string rest;
        !std::getline(stream, rest) || !rest.ends_with("YES") || (pad[4] & 0x9FU) != 0x1F) {
      fail("the sensor's data are damaged ({}); check the wiring and the pull-up", shown(text));
    }
    const unsigned code = (pad[1] << 8U) | pad[0];
    if ((code == power_on_code && pad[6] == power_on_mark) || code == starved_code) {
      fail("the sensor gives its {}, and no measurement; check its supply",
           code == starved_code ? "value for too little power" : "power-on value of 85 °C");
    }
    // With fewer than 12 bits, the lowest are undefined.
    const unsigned sixteenths = 8U >> (pad[4] >> 5U);
    return {static_cast<std::int16_t>(code & ~(sixteenths - 1)) / 16.0, sixteenths / 16.0};
  }

 private:
  fs::path folder_;
  std::string id_;
};

}  // namespace

std::unique_ptr<Attribute> ds18b20_attribute(const fs::path& root,
                                             const sdk::ChannelConfig& config) {
  return std::make_unique<Ds18b20>(root, config);
}

double ds18b20_tolerance(double celsius) {
  // A reading in another unit comes back with rounding.
  constexpr double slack = 1e-9;
  if (celsius < -55 - slack || celsius > 125 + slack) {
    return no_value;
  }
  return celsius >= -10 - slack && celsius <= 85 + slack ? 0.5 : 2;
}

}  // namespace leafwise::sysfs
