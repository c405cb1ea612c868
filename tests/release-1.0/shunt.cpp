// The current through a resistor that is known to 0.2 %, from the voltage across it.

#include <leafwise/plugin.hpp>

namespace {

namespace sdk = leafwise::sdk;

class Shunt : public sdk::Module<Shunt> {
 public:
  explicit Shunt(const sdk::ChannelConfig& config)
      : Module(config),
        input_(config.input("voltage").index),
        gain_(config.host().conversion(config.input("voltage").unit, "V").scale *
              config.host().conversion("A", config.unit()).scale / config.amount("r", "ohm")) {
    add_leaf({.label = "r",
              .distribution = sdk::Distribution::normal,
              .persistence = sdk::Persistence::same,
              .dof = 8});
  }

  template <class T>
  T output(std::span<const T> inputs, std::span<const T> deviations) const {
    return gain_ * inputs[input_] / (1 + 0.002 * deviations[0]);
  }

 private:
  std::size_t input_;
  double gain_;
};

}  // namespace

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  return sdk::plugin<Shunt>(
      {.name = "shunt", .version = "1.0", .on_source = {{"r", "the resistance", true}}});
}
