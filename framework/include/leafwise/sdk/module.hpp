#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "leafwise/sdk/channel.hpp"
#include "leafwise/sdk/config.hpp"
#include "leafwise/sdk/dual.hpp"

namespace leafwise::sdk {

/// A channel that is computed from its inputs. `Model` derives from this, and has one pure
/// function:
///
///     template <class T>
///     T output(std::span<const T> inputs, std::span<const T> deviations) const;
///
/// deviations[j] is the error of its leaf j in standard uncertainties, so a gain with a relative
/// standard uncertainty of 1 % is gain * (1 + 0.01 * deviations[j]). The sensitivities, the
/// uncertainty function and Monte Carlo all follow from that. Return NaN where there is no answer.
/// To say why, throw, but only where T is Dual: one exception would spoil a whole block of trials.
template <class Model>
class Module : public Channel {
 private:
  friend Model;

  explicit Module(const ChannelConfig& config) : input_count_(config.input_count()) {}

  [[nodiscard]] std::uint32_t kind() const final { return LEAFWISE_MODULE; }

  void components(std::string_view label, const leafwise_block& block, double* column) const final {
    const auto found = std::ranges::find(leaves(), label, &Leaf::label);
    if (found == leaves().end()) {
      std::fill_n(column, block.rows, 0.0);
    } else {
      differentiate(block, input_count_ + static_cast<std::size_t>(found - leaves().begin()),
                    column);
    }
  }

  void evaluate(const leafwise_block& block, double* output,
                double* const* sensitivities) const final {
    std::vector<double> arguments(input_count_ + leaves().size());
    for (std::size_t row = 0; row < block.rows; ++row) {
      load(block, row, arguments);
      output[row] = call(arguments);
    }
    for (std::size_t k = 0; sensitivities != nullptr && k < input_count_; ++k) {
      differentiate(block, k, sensitivities[k]);
    }
  }

  void differentiate(const leafwise_block& block, std::size_t argument, double* column) const {
    std::vector<Dual> arguments(input_count_ + leaves().size());
    for (std::size_t row = 0; row < block.rows; ++row) {
      load(block, row, arguments);
      arguments[argument].slope = 1;
      column[row] = call(arguments).slope;
    }
  }

  /// The inputs, then the deviations.
  template <class T>
  void load(const leafwise_block& block, std::size_t row, std::vector<T>& arguments) const {
    for (std::size_t k = 0; k < arguments.size(); ++k) {
      arguments[k] =
          k < input_count_ ? block.inputs[k][row] : block.deviations[k - input_count_][row];
    }
  }

  template <class T>
  [[nodiscard]] T call(const std::vector<T>& arguments) const {
    const std::span<const T> all(arguments);
    return static_cast<const Model&>(*this).output(all.first(input_count_),
                                                   all.subspan(input_count_));
  }

  std::size_t input_count_;
};

}  // namespace leafwise::sdk
