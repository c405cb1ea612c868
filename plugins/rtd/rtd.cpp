// A platinum thermometer, with the tolerance classes of IEC 60751.

#include <array>
#include <leafwise/plugin.hpp>

#include "common/thermometry/platinum.hpp"
#include "thermometry/module.hpp"

namespace leafwise::rtd {
namespace {

using thermometry::Interval;
using thermometry::Platinum;

constexpr Interval whole_range{Platinum::lowest, Platinum::highest};

/// The limit is constant + share·|t|, on a range that depends on how the element is made.
struct Tolerance {
  double constant;
  double share;
  Interval wire;
  Interval film;
};

constexpr std::array<Tolerance, 4> tolerances{{{0.1, 0.0017, {-50, 250}, {0, 150}},
                                               {0.15, 0.002, {-100, 450}, {-30, 300}},
                                               {0.3, 0.005, {-196, 600}, {-50, 500}},
                                               {0.6, 0.01, {-196, 600}, {-50, 600}}}};

class Rtd : public sdk::Module<Rtd> {
 public:
  explicit Rtd(const sdk::ChannelConfig& config)
      : Module(config),
        r0_(config.amount("r0", "ohm")),
        probe_{config.number("a", 3.9083e-3), config.number("b", -5.775e-7),
               config.number("c", -4.183e-12)},
        is_wire_(config.choice("element", {"film", "wire"}, 0) == 1),
        resistance_(config, "resistance", "ohm"),
        output_(config) {
    if (r0_ <= 0) {
      config.refuse("r0", "give the resistance at 0 °C");
    }
    for (const double t : {whole_range.low, 0.0, whole_range.high}) {
      if (const double slope = probe_.slope(t); slope < 1e-3 || slope > 1e-2 || probe_.b > 0) {
        throw std::invalid_argument(
            "a, b and c describe no platinum thermometer; check their signs and powers of ten");
      }
    }
    if (config.has("class")) {
      tolerance_ = &tolerances.at(config.choice("class", {"AA", "A", "B", "C"}));
      add_leaf(thermometry::tolerance_leaf());
    }
  }

  template <class T>
  [[nodiscard]] T output(std::span<const T> inputs, std::span<const T> deviations) const {
    const T t = temperature(resistance_.of(inputs) / r0_);
    thermometry::require(t, whole_range, "platinum",
                         "check r0, and look for an open or short circuit");
    if (tolerance_ == nullptr) {
      return output_.of(t);
    }
    const double limit = tolerance_->constant + (tolerance_->share * std::abs(sdk::value_of(t)));
    thermometry::require(t, is_wire_ ? tolerance_->wire : tolerance_->film, "its class",
                         "check class and element, or state an Accuracy in their place", limit);
    return output_.of(t + thermometry::error(limit, deviations[0]));
  }

 private:
  [[nodiscard]] double temperature(double ratio) const { return probe_.temperature(ratio); }
  [[nodiscard]] sdk::Dual temperature(sdk::Dual ratio) const {
    const double t = probe_.temperature(ratio.value);
    return ratio.chain(t, 1 / probe_.slope(t));
  }

  double r0_;
  Platinum probe_;
  bool is_wire_;
  const Tolerance* tolerance_ = nullptr;
  thermometry::Input resistance_;
  thermometry::Output output_;
};

}  // namespace
}  // namespace leafwise::rtd

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  return leafwise::sdk::plugin<leafwise::rtd::Rtd>(
      {.name = "rtd",
       .version = PLUGIN_VERSION,
       .description = "a platinum thermometer's temperature from the input resistance",
       .on_source = {{"r0", "the resistance at 0 °C", true},
                     {"class", "AA, A, B or C of IEC 60751: the leaf tolerance"},
                     {"element", "film (the default) or wire, which sets the class's range"},
                     {"a", "of Callendar-Van Dusen; by default IEC 60751's"},
                     {"b", "likewise"},
                     {"c", "likewise"}}});
}
