// A simulated instrument: fixed readings, with noise if it is asked for.

#include <leafwise/plugin.hpp>
#include <random>

namespace {

namespace sdk = leafwise::sdk;

class Simulator : public sdk::Device {
 public:
  explicit Simulator(const sdk::DeviceConfig& config)
      : seed_(config.text("seed", "") + "/" + config.name()) {}

  /// Each channel has noise of its own, and the same in every run.
  [[nodiscard]] std::mt19937_64 generator(const std::string& channel) const {
    const std::string text = seed_ + "/" + channel;
    std::seed_seq sequence(text.begin(), text.end());
    return std::mt19937_64(sequence);
  }

 private:
  std::string seed_;
};

class SimulatedChannel : public sdk::Sensor {
 public:
  SimulatedChannel(const sdk::ChannelConfig& config, const Simulator& device)
      : noise_(config.number("noise", 0)), generator_(device.generator(config.name())) {
    if (config.has("value") != config.has("values")) {
      values_ =
          config.has("value") ? std::vector{config.number("value")} : config.numbers("values");
    }
    if (values_.empty()) {
      throw std::invalid_argument(R"(it needs its readings; give value="5" or values="1 10 100")");
    }
    if (noise_ < 0) {
      throw std::invalid_argument("noise=\"" + config.text("noise") +
                                  "\" is negative; give a standard deviation");
    }
    if (config.has("noise")) {
      add_leaf({.label = "noise", .persistence = sdk::Persistence::fresh});
    }
  }

  sdk::Reading read() override {
    return {.value = values_[count_++ % values_.size()] + (noise_ * normal_(generator_))};
  }

  [[nodiscard]] double uncertainty(std::string_view label,
                                   const sdk::OperatingPoint& /*at*/) const override {
    return label == "noise" ? noise_ : 0;
  }

 private:
  std::vector<double> values_;
  double noise_;
  std::size_t count_ = 0;
  std::mt19937_64 generator_;
  std::normal_distribution<double> normal_;
};

}  // namespace

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  return sdk::plugin<SimulatedChannel, Simulator>(
      {.name = "sim",
       .version = PLUGIN_VERSION,
       .description = "simulated readings",
       .on_plugin = {{"seed", "any text; another gives other noise"}},
       .on_source = {{"value", "the reading"},
                     {"values", "readings in turn, and then again"},
                     {"noise", "the standard deviation of normal noise, reported as a leaf"}}});
}
