#include "ncap/methods/advice.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "framework/gum/combine.hpp"
#include "framework/gum/warning_codes.hpp"
#include "framework/measure/result.hpp"
#include "ncap/methods/alternatives.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::size_t most_leaves = 3;

bool is_less(double a, double b) {
  return a < b * (1 - 1e-9);
}

bool is_same(const Option& a, const Option& b) {
  return !is_less(a.u, b.u) && !is_less(b.u, a.u) && !is_less(a.worst_case, b.worst_case) &&
         !is_less(b.worst_case, a.worst_case);
}

std::ptrdiff_t channels_without_accuracy(const std::vector<Warning>& warnings) {
  return std::ranges::count(warnings, warning_code::no_uncertainty, &Warning::code);
}

/// A component c adds c² + 2cS to the variance, where S sums the others times their r. Shrinking it
/// helps only down to −S: beyond that, it no longer cancels them.
std::vector<Option> leaves_to_improve(const std::vector<Component>& components) {
  struct Gain {
    std::size_t leaf;
    double best;
    double variance;
  };
  const Combination now = combine(components);
  std::vector<Gain> gains;
  for (std::size_t i = 0; i < components.size() && now.u > 0; ++i) {
    const double c = components[i].value / now.u;
    const double others = (now.shares[i] / c) - c;
    const double best = c * std::clamp(-others / c, 0.0, 1.0);
    gains.push_back({i, best * now.u, (c - best) * (c + best + (2 * others))});
  }
  std::ranges::stable_sort(gains, std::greater(), &Gain::variance);
  std::vector<Option> leaves;
  for (const Gain& gain : std::span(gains).first(std::min(gains.size(), most_leaves))) {
    std::vector<Component> improved = components;
    improved[gain.leaf].value = gain.best;
    if (const Combination then = combine(improved); is_less(then.u, now.u)) {
      leaves.push_back({components[gain.leaf].leaf->label, then.u, then.worst_case});
    }
  }
  return leaves;
}

class Adviser {
 public:
  Adviser(const LoadedRig& loaded, std::span<const Sample> samples)
      : loaded_(loaded), samples_(samples) {
    for (const Output& output : loaded.session().assembly().outputs) {
      const Estimate estimate = loaded.session().estimate(output);
      advice_.push_back({make_result(output.measurand->name, output.value.unit.name, estimate,
                                     loaded.rig().coverage),
                         {},
                         leaves_to_improve(estimate.components)});
    }
  }

  void consider(const Alternative& alternative) {
    Diagnostics diagnostics;
    Assembly assembly = assemble(loaded_.description(), alternative.choices, diagnostics);
    if (diagnostics.has_errors()) {
      return;
    }
    Session session(std::move(assembly), loaded_.rig().name);
    std::vector<bool> was_out_of_range(advice_.size());
    for (const Sample& sample : samples_) {
      session.feed(sample);
      for (std::size_t i = 0; i < advice_.size() && &sample != &samples_.back(); ++i) {
        was_out_of_range[i] =
            was_out_of_range[i] ||
            session.estimate(session.assembly().outputs[i]).status == Status::out_of_range;
      }
    }
    for (std::size_t i = 0; i < advice_.size(); ++i) {
      const Result& now = advice_[i].result;
      const Estimate then = session.estimate(session.assembly().outputs[i]);
      // A channel that states no accuracy only looks better.
      if (then.status != Status::good || was_out_of_range[i] ||
          channels_without_accuracy(then.warnings) > channels_without_accuracy(now.warnings)) {
        continue;
      }
      const Combination combined = combine(then.components);
      const Option option{alternative.change, combined.u, combined.worst_case};
      const bool gains = now.status != Status::good || is_less(option.u, now.u) ||
                         is_less(option.worst_case, now.worst_case);
      const auto is_told = [&](const std::pair<Option, Choices>& earlier) {
        return is_same(earlier.first, option) && overlap(earlier.second, alternative.choices);
      };
      if (gains && std::ranges::none_of(told_[i], is_told)) {
        told_[i].emplace_back(option, alternative.choices);
        advice_[i].options.push_back(option);
      }
    }
  }

  std::vector<Advice> ranked() {
    for (Advice& advice : advice_) {
      std::ranges::stable_sort(advice.options, {}, [](const Option& option) {
        // Rounded, so that the worst case decides between equal u.
        int exponent = 0;
        const double digits = std::round(std::frexp(option.u, &exponent) * 1e9);
        return std::pair(std::ldexp(digits, exponent), option.worst_case);
      });
    }
    return std::move(advice_);
  }

 private:
  const LoadedRig& loaded_;
  std::span<const Sample> samples_;
  std::vector<Advice> advice_;
  /// By result. A variation that comes to the same is not worth telling.
  std::map<std::size_t, std::vector<std::pair<Option, Choices>>> told_;
};

}  // namespace

std::vector<Advice> advise(const LoadedRig& loaded, std::span<const Sample> samples) {
  Adviser adviser(loaded, samples);
  for (const Alternative& alternative : list_alternatives(loaded.roles(), loaded.choices())) {
    adviser.consider(alternative);
  }
  return adviser.ranked();
}

}  // namespace leafwise::ncap
