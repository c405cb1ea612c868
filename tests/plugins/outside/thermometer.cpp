// The tests copy this out of the source tree, and build it with nothing but the SDK's headers.

#include <leafwise/plugin.hpp>

namespace {

namespace sdk = leafwise::sdk;

class Thermometer : public sdk::Sensor {
 public:
  explicit Thermometer(const sdk::ChannelConfig& config) : heat_(config.number("heat")) {
    add_leaf({.label = "selfheating", .persistence = sdk::Persistence::same});
  }

  sdk::Reading read() override { return {.value = 25}; }

  [[nodiscard]] double uncertainty(std::string_view label,
                                   const sdk::OperatingPoint& /*at*/) const override {
    return label == "selfheating" ? heat_ : 0;
  }

 private:
  double heat_;
};

}  // namespace

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  return sdk::plugin<Thermometer>({.name = "thermometer",
                                   .version = "1.0",
                                   .on_source = {{"heat", "self-heating in K", true}}});
}
