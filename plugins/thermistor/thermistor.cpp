// A thermistor's absolute temperature T, by one of two equations:
//
//     Steinhart-Hart    1/T = a + b·ln R + c·(ln R)³,    with R in ohms
//     beta              1/T = 1/T₀ + ln(R/R₀) / β

#include <leafwise/plugin.hpp>

#include "thermometry/module.hpp"

namespace leafwise::thermistor {
namespace {

constexpr double ice_point = 273.15;

class Thermistor : public sdk::Module<Thermistor> {
 public:
  explicit Thermistor(const sdk::ChannelConfig& config)
      : Module(config), resistance_(config, "resistance", "ohm"), output_(config) {
    read_equation(config);
    r0_error_ = add_ratio(config, "r0Tolerance", "r0");
    beta_error_ = add_ratio(config, "betaTolerance", "beta");
    if (config.has("tolerance")) {
      tolerance_ = {positive(config, "tolerance", "delta_K"), leaves().size()};
      add_leaf(thermometry::tolerance_leaf());
    }
  }

  template <class T>
  [[nodiscard]] T output(std::span<const T> inputs, std::span<const T> deviations) const {
    using std::log;
    const auto error = [&](const Term& term) {
      return term.limit > 0 ? thermometry::error(term.limit, deviations[term.leaf]) : T(0);
    };
    const T x = log(resistance_.of(inputs) / (r0_ * (1 + error(r0_error_))));
    const T inverse = a_ + (b_ * x / (1 + error(beta_error_))) + (c_ * x * x * x);
    const T t = inverse > 0 ? (1 / inverse) - ice_point : T(no_value);
    thermometry::require(t, {-100, 350}, "thermistors",
                         "check the coefficients, and look for an open or short circuit");
    return output_.of(t + error(tolerance_));
  }

 private:
  struct Term {
    double limit = 0;
    std::size_t leaf = 0;
  };

  static double positive(const sdk::ChannelConfig& config, const char* name, const char* unit) {
    const double value = config.amount(name, unit);
    if (value <= 0) {
      config.refuse(name, "give an amount above zero");
    }
    return value;
  }

  /// The beta equation is Steinhart and Hart's for R/R₀, with c = 0.
  void read_equation(const sdk::ChannelConfig& config) {
    const bool has_beta = config.has("beta");
    for (const char* other :
         has_beta ? std::vector{"a", "b", "c"} : std::vector{"r0", "t0", "betaTolerance"}) {
      if (config.has(other)) {
        config.refuse(other, "give either beta and r0, or a, b and c");
      }
    }
    if (!has_beta) {
      a_ = config.number("a");
      b_ = positive(config, "b", "");
      c_ = config.number("c");
      return;
    }
    const double t0 = config.amount("t0", "degC", 25);
    if (t0 < -100 || t0 > 250) {
      config.refuse("t0", "a bare number is in °C, so write the unit of another");
    }
    r0_ = positive(config, "r0", "ohm");
    a_ = 1 / (t0 + ice_point);
    b_ = 1 / positive(config, "beta", "K");
  }

  Term add_ratio(const sdk::ChannelConfig& config, const char* name, const char* label) {
    if (!config.has(name)) {
      return {};
    }
    const double limit = positive(config, name, "");
    if (limit >= 0.5) {
      config.refuse(name, "write it as a percentage, such as 1%");
    }
    add_leaf({.label = label,
              .distribution = Distribution::rectangular,
              .persistence = sdk::Persistence::same,
              .estimate = 1,
              .standard = thermometry::error(limit, 1.0)});
    return {limit, leaves().size() - 1};
  }

  thermometry::Input resistance_;
  thermometry::Output output_;
  double r0_ = 1;
  double a_ = 0;
  double b_ = 0;
  double c_ = 0;
  Term r0_error_;
  Term beta_error_;
  Term tolerance_;
};

}  // namespace
}  // namespace leafwise::thermistor

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  return leafwise::sdk::plugin<leafwise::thermistor::Thermistor>(
      {.name = "thermistor",
       .version = PLUGIN_VERSION,
       .description = "a thermistor's temperature from the input resistance",
       .on_source = {{"a", "of Steinhart-Hart, for ohms and kelvins"},
                     {"b", "likewise"},
                     {"c", "likewise"},
                     {"beta", "in place of those, with r0"},
                     {"r0", "the resistance at t0"},
                     {"t0", "25 °C by default"},
                     {"tolerance", "a limit of the temperature's error: the leaf tolerance"},
                     {"r0Tolerance", "a limit such as 1%: the leaf r0"},
                     {"betaTolerance", "a limit such as 1%: the leaf beta"}}});
}
