// A thermocouple between its tip at t and a cold junction at t₀ gives E(t) − E(t₀). So
//
//     t = E⁻¹(emf + E(t₀)),    ∂t/∂emf = 1 / E′(t),    ∂t/∂t₀ = E′(t₀) / E′(t).

#include <array>
#include <leafwise/plugin.hpp>

#include "common/thermometry/its90.hpp"
#include "thermometry/module.hpp"

namespace leafwise::thermocouple {
namespace {

/// Of IEC 60584-1: the greater of a constant and a share of |t|.
struct Tolerance {
  std::string_view types;
  int grade;
  thermometry::Interval range;
  double constant;
  double share;

  [[nodiscard]] double limit(double celsius) const {
    // Class 1 of R and S has a formula of its own.
    const double noble = share == 0 ? constant + (0.003 * (celsius - 1100)) : 0;
    return std::max({constant, share * std::abs(celsius), noble});
  }
};

constexpr std::array<Tolerance, 14> tolerances{{{"KN", 1, {-40, 1000}, 1.5, 0.004},
                                                {"KN", 2, {-40, 1200}, 2.5, 0.0075},
                                                {"EKN", 3, {-200, 40}, 2.5, 0.015},
                                                {"J", 1, {-40, 750}, 1.5, 0.004},
                                                {"J", 2, {-40, 750}, 2.5, 0.0075},
                                                {"E", 1, {-40, 800}, 1.5, 0.004},
                                                {"E", 2, {-40, 900}, 2.5, 0.0075},
                                                {"T", 1, {-40, 350}, 0.5, 0.004},
                                                {"T", 2, {-40, 350}, 1, 0.0075},
                                                {"T", 3, {-200, 40}, 1, 0.015},
                                                {"RS", 1, {0, 1600}, 1, 0},
                                                {"RS", 2, {0, 1600}, 1.5, 0.0025},
                                                {"B", 2, {600, 1700}, 1.5, 0.0025},
                                                {"B", 3, {600, 1700}, 4, 0.005}}};

const Tolerance* read_tolerance(const sdk::ChannelConfig& config, char type) {
  if (!config.has("class")) {
    return nullptr;
  }
  const int grade = config.integer("class", 1, 3);
  const auto* found = std::ranges::find_if(tolerances, [&](const Tolerance& one) {
    return one.grade == grade && one.types.find(type) != std::string_view::npos;
  });
  if (found == tolerances.end()) {
    config.refuse("class", std::string("IEC 60584-1 does not have it for type ") + type +
                               ", so check the data sheet");
  }
  return found;
}

class Thermocouple : public sdk::Module<Thermocouple> {
 public:
  explicit Thermocouple(const sdk::ChannelConfig& config)
      : Module(config),
        type_(letters[config.choice("type", {"B", "E", "J", "K", "N", "R", "S", "T"})]),
        tolerance_(read_tolerance(config, type_)),
        emf_(config, "emf", "mV"),
        cold_junction_(config, "cj", "degC"),
        output_(config) {
    if (tolerance_ != nullptr) {
      add_leaf(thermometry::tolerance_leaf());
    }
  }

  template <class T>
  [[nodiscard]] T output(std::span<const T> inputs, std::span<const T> deviations) const {
    const auto reference = [&](sdk::Dual celsius) { return emf(type_, celsius); };
    const T cold = cold_junction_.of(inputs);
    thermometry::require(cold, whole_range(type_), "the reference function",
                         "check the cold junction");
    const T total = emf_.of(inputs) + thermometry::apply(reference, cold);
    const T t = thermometry::invert(reference, total, rising_range(type_));
    thermometry::require(t, rising_range(type_), "this type",
                         "check the type, and look for an open circuit");
    if (tolerance_ == nullptr) {
      return output_.of(t);
    }
    const double limit = tolerance_->limit(sdk::value_of(t));
    thermometry::require(t, tolerance_->range, "its class",
                         "choose another class, or state an Accuracy in its place", limit);
    return output_.of(t + thermometry::error(limit, deviations[0]));
  }

 private:
  char type_;
  const Tolerance* tolerance_;
  thermometry::Input emf_;
  thermometry::Input cold_junction_;
  thermometry::Output output_;
};

}  // namespace
}  // namespace leafwise::thermocouple

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  return leafwise::sdk::plugin<leafwise::thermocouple::Thermocouple>(
      {.name = "thermocouple",
       .version = PLUGIN_VERSION,
       .description = "a temperature from the inputs emf and cj, the cold junction's",
       .on_source = {{"type", "B, E, J, K, N, R, S or T", true},
                     {"class", "1, 2 or 3 of IEC 60584-1: the leaf tolerance"}}});
}
