// A measurement chain, after J. and P. Bajcsy, "Resulting errors of measurement chains". Its
// output is K·x, where the block gains kᵢ give
//
//     serial              K = Π kᵢ
//     parallel            K = Σ kᵢ
//     difference          K = k₁ − k₂
//     negative-feedback   K = k₁ / (1 + k₁k₂)
//     positive-feedback   K = k₁ / (1 − k₁k₂)
//
// Each gain is a leaf, with a relative standard uncertainty.

#include <array>
#include <leafwise/plugin.hpp>

namespace {

namespace sdk = leafwise::sdk;

enum class Form { serial, parallel, difference, negative_feedback, positive_feedback };

Form read_form(const std::string& name) {
  constexpr std::array<std::string_view, 5> names{"serial", "parallel", "difference",
                                                  "negative-feedback", "positive-feedback"};
  const auto* found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw std::invalid_argument("there is no form \"" + name +
                                "\"; use serial, parallel, difference, negative-feedback or "
                                "positive-feedback");
  }
  return static_cast<Form>(found - names.begin());
}

/// "1% 0.5 % 20 ppm 0.001"
std::vector<double> read_ratios(const sdk::ChannelConfig& config) {
  std::vector<double> ratios;
  bool wants_unit = false;
  for (const std::string& word : config.words("errors")) {
    const std::size_t unit = std::min({word.find('%'), word.find("ppm"), word.size()});
    if (unit > 0 || !wants_unit) {
      ratios.push_back(config.host().number(word.substr(0, unit > 0 ? unit : word.size())));
    }
    wants_unit = unit == word.size();
    ratios.back() *= config.host().conversion(word.substr(unit), "").scale;
    if (ratios.back() < 0) {
      throw std::invalid_argument("the error \"" + word +
                                  "\" is negative; give a relative standard uncertainty");
    }
  }
  return ratios;
}

/// Between units of one kind a gain is a pure ratio. Otherwise it carries the units.
double unit_factor(const sdk::ChannelConfig& config, const std::string& input_unit) {
  sdk::UnitConversion conversion;
  try {
    conversion = config.host().conversion(input_unit, config.unit());
  } catch (const std::invalid_argument&) {
    return 1;
  }
  if (conversion.offset != 0) {
    throw std::invalid_argument("a gain from " + input_unit + " to " + config.unit() +
                                " has no clear meaning; give the input the unit of the output");
  }
  return conversion.scale;
}

class Chain : public sdk::Module<Chain> {
 public:
  explicit Chain(const sdk::ChannelConfig& config)
      : Module(config),
        form_(read_form(config.text("form"))),
        input_(config.input("x").index),
        unit_factor_(unit_factor(config, config.input("x").unit)),
        gains_(config.numbers("gains")) {
    if (form_ > Form::parallel ? gains_.size() != 2 : gains_.empty()) {
      throw std::invalid_argument("gains=\"" + config.text("gains") + "\" does not fit the form; " +
                                  (form_ > Form::parallel ? "give two gains" : "give some gains"));
    }
    if (config.has("errors")) {
      errors_ = read_ratios(config);
      if (errors_.size() != gains_.size()) {
        throw std::invalid_argument("errors=\"" + config.text("errors") +
                                    "\" does not fit the gains; give one error for each");
      }
    }
    for (std::size_t i = 0; i < errors_.size(); ++i) {
      add_leaf({.label = "k" + std::to_string(i + 1),
                .persistence = sdk::Persistence::same,
                .estimate = gains_[i],
                .standard = std::abs(gains_[i]) * errors_[i]});
    }
  }

  template <class T>
  [[nodiscard]] T output(std::span<const T> inputs, std::span<const T> deviations) const {
    const auto gain = [&](std::size_t i) {
      // With the magnitude, as for a Quantity of "1%", a correlation has the same sign both ways.
      return errors_.empty() ? T(gains_[i])
                             : gains_[i] + (std::abs(gains_[i]) * errors_[i] * deviations[i]);
    };
    return overall<T>(gain) * (unit_factor_ * inputs[input_]);
  }

 private:
  template <class T, class Gain>
  [[nodiscard]] T overall(const Gain& gain) const {
    T total = gain(0);
    if (form_ == Form::serial || form_ == Form::parallel) {
      for (std::size_t i = 1; i < gains_.size(); ++i) {
        total = form_ == Form::serial ? total * gain(i) : total + gain(i);
      }
      return total;
    }
    if (form_ == Form::difference) {
      return total - gain(1);
    }
    const T loop = total * gain(1);
    const T denominator = form_ == Form::negative_feedback ? 1 + loop : 1 - loop;
    // Gains such as 49 and 1/49 miss the singularity only by rounding.
    return std::abs(sdk::value_of(denominator)) < 1e-14 ? T(leafwise::no_value)
                                                        : total / denominator;
  }

  Form form_;
  std::size_t input_;
  double unit_factor_;
  std::vector<double> gains_;
  std::vector<double> errors_;
};

}  // namespace

extern "C" const leafwise_plugin* leafwise_plugin_entry() {
  return sdk::plugin<Chain>(
      {.name = "chain",
       .version = PLUGIN_VERSION,
       .description = "blocks in series, in parallel or with feedback, on the input x",
       .on_source = {
           {"form", "serial, parallel, difference, negative-feedback or positive-feedback", true},
           {"gains", "one for each block", true},
           {"errors", "the gains' relative standard uncertainties: the leaves k1, k2, …"}}});
}
