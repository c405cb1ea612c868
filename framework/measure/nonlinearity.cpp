#include "framework/measure/nonlinearity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "framework/gum/correlation_matrix.hpp"
#include "framework/hash.hpp"
#include "framework/program/chain_rule.hpp"

namespace leafwise {
namespace {

constexpr std::size_t most_axes = 256;
constexpr std::size_t random_directions = 64;

class Probe {
 public:
  explicit Probe(const Snapshot& snapshot)
      : program_(snapshot.program),
        output_(snapshot.output),
        leaves_(program_.leaves().size()),
        root_(program_.leaves()),
        evaluator_(program_, 2),
        gradient_(program_),
        gradients_(2 * leaves_),
        third_(leaves_) {
    for (std::size_t i = 0; i < leaves_; ++i) {
      draws_.push_back(evaluator_.draw(i));
      gradient_columns_.push_back(&gradients_[2 * i]);
    }
  }

  std::optional<std::string> run() {
    take_centre();
    const bool along_axes = leaves_ <= most_axes;
    const std::size_t directions = along_axes ? leaves_ : random_directions;
    for (std::size_t k = 0; k < directions; ++k) {
      step_along(
          [&](std::size_t i) { return along_axes ? static_cast<double>(i == k) : sign(i, k); });
      accumulate(along_axes ? 1 : 1.0 / static_cast<double>(directions));
    }
    for (const NearKink& kink : kinks_) {
      if (kink.spread > 0 && std::abs(kink.distance) <= kink.spread) {
        return fmt::format("the kink of {} lies within the uncertainty of its argument",
                           describe(program_.steps()[kink.step].op));
      }
    }
    return compare();
  }

 private:
  struct NearKink {
    StepId step;
    double distance;
    /// The standard uncertainty of the distance.
    double spread = 0;
  };

  /// By label, so that the order of a rig's elements changes nothing.
  [[nodiscard]] double sign(std::size_t leaf, std::size_t direction) const {
    return (mix_text(direction, program_.leaves()[leaf]->label) & 1U) != 0 ? 1 : -1;
  }

  /// Row 0 steps forward and row 1 back.
  template <class Direction>
  void step_along(const Direction& direction) {
    for (std::size_t i = 0; i < leaves_; ++i) {
      draws_[i][0] = direction(i);
      draws_[i][1] = -draws_[i][0];
    }
    root_.apply(draws_, 2);
    evaluator_.forward(2);
    if (cone_.empty()) {
      evaluator_.find_cone(output_, cone_);
    }
    for (const std::size_t row : {0, 1}) {
      gradient_.take_slopes(evaluator_, cone_, row);
      gradient_.pass_back(cone_);
      for (std::size_t i = 0; i < leaves_; ++i) {
        gradient_columns_[i][row] = gradient_.component(i);
      }
    }
    root_.apply_transposed(gradient_columns_, 2);
    finite_ = finite_ && std::isfinite(evaluator_.value(output_)[0] - evaluator_.value(output_)[1]);
  }

  [[nodiscard]] std::optional<double> distance(StepId id, std::size_t row) const {
    const Op op = program_.steps()[id].op;
    return has_kink(op) ? distance_to_kink(op, evaluator_.evaluated(id, row)) : std::nullopt;
  }

  void take_centre() {
    step_along([](std::size_t) { return 0.0; });
    value_ = *evaluator_.value(output_);
    for (std::size_t i = 0; i < leaves_; ++i) {
      centre_.push_back(gradients_[2 * i]);
      largest_ = std::max(largest_, std::abs(gradient_.component(i)));
    }
    for (const StepId id : cone_) {
      if (const auto to_kink = distance(id, 0)) {
        kinks_.push_back({id, *to_kink});
      }
    }
  }

  void accumulate(double weight) {
    for (std::size_t i = 0; i < leaves_; ++i) {
      const double forward = gradients_[2 * i];
      const double back = gradients_[(2 * i) + 1];
      second_ = std::hypot(second_, std::sqrt(weight / 2) * (forward - back) / 2);
      third_[i] += weight * (forward + back - (2 * centre_[i]));
    }
    for (NearKink& kink : kinks_) {
      const double change = distance(kink.step, 0).value_or(kink.distance) -
                            distance(kink.step, 1).value_or(kink.distance);
      kink.spread = std::hypot(kink.spread, std::sqrt(weight) * change / 2);
    }
  }

  std::optional<std::string> compare() {
    double first_order = 0;
    double next_order = second_;
    for (std::size_t i = 0; i < leaves_; ++i) {
      first_order = std::hypot(first_order, centre_[i]);
      next_order = std::hypot(next_order, centre_[i] + (third_[i] / 2));
    }
    // What rounding leaves where leaves or correlations cancel.
    const double noise = std::max(1e-7 * largest_, 1e-13 * std::abs(value_));
    if (next_order <= noise) {
      // x·y·z at 0 is flat along every axis.
      step_along([&](std::size_t i) { return 1 + (sign(i, 0) / static_cast<double>(i + 2)); });
      next_order = std::abs(*evaluator_.value(output_) - value_) / static_cast<double>(leaves_);
    }
    if (!finite_ || !std::isfinite(next_order)) {
      return "the model has no value or slope one standard uncertainty away";
    }
    if (std::abs(next_order - first_order) <= std::max(first_order / 10, noise)) {
      return std::nullopt;
    }
    if (first_order <= noise) {
      return "the first-order terms vanish, but higher orders do not";
    }
    return fmt::format("second-order terms would change u by {:+.0f} %",
                       100 * ((next_order / first_order) - 1));
  }

  const Program& program_;
  StepId output_;
  std::size_t leaves_;
  CorrelationRoot root_;
  Evaluator evaluator_;
  Gradient gradient_;
  std::vector<StepId> cone_;
  std::vector<double*> draws_;
  std::vector<double> gradients_;
  std::vector<double*> gradient_columns_;

  double value_ = 0;
  double largest_ = 0;
  std::vector<double> centre_;
  /// √(½ Σ H²)
  double second_ = 0;
  std::vector<double> third_;
  std::vector<NearKink> kinks_;
  bool finite_ = true;
};

}  // namespace

std::optional<std::string> find_nonlinearity(const Snapshot& snapshot) {
  return snapshot.program.leaves().empty() ? std::nullopt : Probe(snapshot).run();
}

}  // namespace leafwise
