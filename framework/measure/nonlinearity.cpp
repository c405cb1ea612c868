#include "framework/measure/nonlinearity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <ranges>

#include "common/lists.hpp"
#include "framework/gum/correlation_matrix.hpp"
#include "framework/gum/type_a.hpp"
#include "framework/hash.hpp"
#include "framework/measure/remainder.hpp"

namespace leafwise {
namespace {

constexpr std::size_t most_axes = 256;
constexpr std::size_t random_directions = 64;
constexpr std::size_t most_functions = 64;
constexpr std::size_t diagonals = 4;
/// Half of them lie on each side of the estimate.
constexpr std::size_t points_on_a_line = 16;
/// In standard uncertainties of the result. Each finding is weighted so that this is its threshold.
constexpr double tolerated_departure = 2.0 / 3;

class Probe {
 public:
  explicit Probe(const Snapshot& snapshot)
      : snapshot_(snapshot),
        program_(snapshot.program),
        leaves_(program_.leaves().size()),
        root_(program_.leaves()),
        evaluator_(program_, points_on_a_line),
        gradient_(program_) {
    for (std::size_t i = 0; i < leaves_; ++i) {
      draws_.push_back(evaluator_.draw(i));
    }
  }

  std::optional<Nonlinearity> run() {
    take_centre();
    const std::vector<Direction> directions = steepest_directions();
    for (const Direction& direction : directions) {
      follow_line(direction, 2);
    }
    for (std::size_t i = 0; i < leaves_ && leaves_ <= most_axes; ++i) {
      Direction axis(leaves_);
      axis[i] = 1;
      follow_line(axis, reach_of(*program_.leaves()[i]));
    }
    take_next_order();
    try_diagonals();
    try_departures();
    return worst_.departure > tolerated_departure * u_ ? std::optional(worst_) : std::nullopt;
  }

 private:
  /// An entry for each leaf.
  using Direction = std::vector<double>;

  [[nodiscard]] const double* results() const { return evaluator_.value(snapshot_.output); }

  /// By label, so that the order of a rig's elements changes nothing.
  [[nodiscard]] double sign(std::size_t leaf, std::size_t direction) const {
    return (mix_text(direction, program_.leaves()[leaf]->label) & 1U) != 0 ? 1 : -1;
  }

  /// Keeps the finding if it is the worst so far.
  template <class Explain>
  void find(double amount, double weight, const Explain& explain) {
    if (!std::isfinite(amount)) {
      worst_ = {std::numeric_limits<double>::infinity(),
                "the model has no value or slope somewhere within the uncertainty of its inputs"};
    } else if (std::abs(amount) > noise_ && weight * std::abs(amount) > worst_.departure) {
      worst_ = {weight * std::abs(amount), explain()};
    }
  }

  [[nodiscard]] std::string in_terms_of_u(double amount) const {
    return u_ > noise_ ? fmt::format("{:.2g} u", std::abs(amount) / u_) : "more than u";
  }

  /// The gradient of the last step of the cone, by the leaves, after its slopes have been taken.
  Direction gradient_of(std::span<const StepId> cone) {
    gradient_.pass_back(cone);
    Direction found(leaves_);
    for (const StepId id : cone) {
      if (const Step& step = program_.steps()[id]; step.op == Op::deviation) {
        found[step.leaf] = gradient_.component(step.leaf);
      }
    }
    return found;
  }

  /// Turns a gradient into that by the independent variables, or those variables into the leaves.
  [[nodiscard]] Direction through_root(Direction direction, bool is_gradient) const {
    const auto columns = transformed(direction, [](double& entry) { return &entry; });
    is_gradient ? root_.apply_transposed(columns, 1) : root_.apply(columns, 1);
    return direction;
  }

  static double length_of(const Direction& direction) {
    double length = 0;
    for (const double entry : direction) {
      length = root_sum_square(length, entry);
    }
    return length;
  }

  [[nodiscard]] std::optional<double> distance(StepId id, std::size_t row) const {
    return distance_to_kink(program_.steps()[id].op, evaluator_.evaluated(id, row));
  }

  void take_centre() {
    evaluator_.forward(1);
    evaluator_.find_cone(snapshot_.output, cone_);
    gradient_.take_slopes(evaluator_, cone_);
    value_ = *results();
    centre_ = gradient_of(cone_);
    u_ = length_of(through_root(centre_, true));
    double rounding = 0;
    double largest_value = 0;
    for (const StepId id : cone_) {
      const double value = std::abs(*evaluator_.value(id));
      rounding += std::abs(multiply_or_zero(gradient_.sensitivity(id), value));
      largest_value = std::max(largest_value, value);
      if (const auto to_kink = has_kink(program_.steps()[id].op) ? distance(id, 0) : std::nullopt) {
        kinks_.emplace_back(id, *to_kink);
      }
    }
    // What rounding leaves where leaves or correlations cancel.
    noise_ = std::max({1e-7 * length_of(centre_), 1e-13 * std::abs(value_),
                       std::fmin(1e-14 * rounding, 1e-13 * largest_value)});
  }

  /// The gradients of the result, and of the arguments of the functions nearest to it.
  std::vector<Direction> steepest_directions() {
    std::vector<Direction> directions{centre_};
    std::vector<StepId> below;
    const auto of_operand = [&](StepId operand) {
      evaluator_.find_cone(operand, below);
      return directions.emplace_back(gradient_of(below));
    };
    for (const StepId id : std::views::reverse(cone_)) {
      const Op op = program_.steps()[id].op;
      const bool is_function = op == Op::call || (op >= Op::divide && op != Op::negate);
      if (!is_function || directions.size() > most_functions) {
        continue;
      }
      const auto operands = program_.operands(id);
      for (const StepId operand : operands.subspan(op == Op::divide ? 1 : 0)) {
        of_operand(operand);
      }
      if (has_corner(op) && operands.size() == 2) {
        Direction gap = directions.back();
        std::ranges::transform(directions[directions.size() - 2], gap, gap.begin(), std::minus());
        directions.push_back(std::move(gap));
      }
    }
    return directions;
  }

  /// How far the row's result lies from the tangent.
  [[nodiscard]] double off_tangent(std::size_t row) const {
    double off = results()[row] - value_;
    for (std::size_t i = 0; i < leaves_; ++i) {
      off -= centre_[i] * draws_[i][row];
    }
    return off;
  }

  /// Out to `reach` standard uncertainties of the quantity with that gradient.
  void follow_line(const Direction& gradient, double reach) {
    const Direction independent = through_root(gradient, true);
    const double length = length_of(independent);
    if (!std::isfinite(length) || length <= 1e-9 * length_of(gradient)) {
      return;
    }
    const Direction line = through_root(independent, false);
    for (std::size_t i = 0; i < leaves_; ++i) {
      const Leaf& leaf = *program_.leaves()[i];
      const double limit =
          leaf.distribution == Distribution::normal ? infinite_dof : reach_of(leaf);
      for (std::size_t row = 0; row < points_on_a_line; row += 2) {
        const double fraction = static_cast<double>(row + 2) / points_on_a_line;
        draws_[i][row] = std::clamp(fraction * reach * line[i] / length, -limit, limit);
        draws_[i][row + 1] = -draws_[i][row];
      }
    }
    evaluator_.forward(points_on_a_line);
    // With few degrees of freedom the line is longer, but so is the result's interval.
    const double weight = std::min(1.0, 2 / reach);
    for (std::size_t row = 0; row < points_on_a_line; ++row) {
      const double off = off_tangent(row);
      const auto crossed = std::ranges::find_if(kinks_, [&](const auto& kink) {
        return kink.second * distance(kink.first, row).value_or(kink.second) < 0 ||
               (kink.second == 0 && distance(kink.first, row) != 0);
      });
      if (crossed != kinks_.end()) {
        find(off, 20 * tolerated_departure * weight, [&] {
          return fmt::format("the kink of {} lies within the uncertainty of its argument",
                             describe(program_.steps()[crossed->first].op));
        });
      } else {
        find(off, weight, [&] { return explain_bend(off); });
      }
    }
  }

  [[nodiscard]] std::string explain_bend(double off) const {
    return u_ > noise_ ? "within the uncertainty of its inputs, the model leaves its tangent by " +
                             in_terms_of_u(off)
                       : "the first-order terms vanish, but higher orders do not";
  }

  /// Row 0 steps forward and row 1 back, by the independent variables.
  template <class OfLeaf>
  void step_along(const OfLeaf& of_leaf) {
    for (std::size_t i = 0; i < leaves_; ++i) {
      draws_[i][0] = of_leaf(i);
      draws_[i][1] = -draws_[i][0];
    }
    root_.apply(draws_, 2);
    evaluator_.forward(2);
  }

  void take_next_order() {
    const bool along_axes = leaves_ <= most_axes;
    const std::size_t count = along_axes ? leaves_ : random_directions;
    const double weight = along_axes ? 1 : 1.0 / static_cast<double>(count);
    const Direction centre = through_root(centre_, true);
    const auto gradient_in = [&](std::size_t row) {
      gradient_.take_slopes(evaluator_, cone_, row);
      return through_root(gradient_of(cone_), true);
    };
    // g + t/2, and √(½ Σ H²).
    Direction first = centre;
    double second = 0;
    double shift = 0;
    for (std::size_t k = 0; k < count; ++k) {
      step_along(
          [&](std::size_t i) { return along_axes ? static_cast<double>(i == k) : sign(i, k); });
      const Direction forward = gradient_in(0);
      const Direction back = gradient_in(1);
      for (std::size_t i = 0; i < leaves_; ++i) {
        second = root_sum_square(second, std::sqrt(weight / 2) * (forward[i] - back[i]) / 2);
        first[i] += weight * (forward[i] + back[i] - (2 * centre[i])) / 2;
      }
      shift += weight * ((results()[0] - value_) + (results()[1] - value_)) / 2;
    }
    const double change = root_sum_square(second, length_of(first)) - u_;
    find(change, 10 * tolerated_departure, [&] {
      return u_ > noise_
                 ? fmt::format("second-order terms would change u by {:+.0f} %", 100 * change / u_)
                 : explain_bend(change);
    });
    // Each axis adds its rounding to the shift.
    if (std::abs(shift) > noise_ * static_cast<double>(count)) {
      find(shift, 3 * tolerated_departure,
           [&] { return "second-order terms would move the value by " + in_terms_of_u(shift); });
    }
  }

  /// x·y·z at 0 is flat along every axis.
  void try_diagonals() {
    for (std::size_t k = 0; k < diagonals; ++k) {
      step_along([&](std::size_t i) {
        // Unequal steps, so that no difference of two leaves stays at 0.
        const auto shorter = static_cast<double>(mix_text(k, program_.leaves()[i]->label) % 101);
        return sign(i, k) * (1 - (shorter / 500));
      });
      for (const std::size_t row : {0, 1}) {
        const double off = off_tangent(row);
        find(off, tolerated_departure, [&] { return explain_bend(off); });
      }
    }
  }

  /// What a mean or a first value has lost of its source's model may not matter here.
  void try_departures() {
    step_along([](std::size_t) { return 0.0; });
    double sum = 0;
    for (const auto& [step, departure] : snapshot_.departures) {
      double* moved = evaluator_.value(step);
      moved[0] = departure;
      moved[1] = -departure;
      evaluator_.forward(2);
      sum += (std::abs(results()[0] - value_) + std::abs(results()[1] - value_)) / 2;
      std::fill_n(moved, 2, 0);
    }
    find(sum, 1, [] {
      return "a mean or a first value is of something that is not linear within its uncertainty";
    });
  }

  const Snapshot& snapshot_;
  const Program& program_;
  std::size_t leaves_;
  CorrelationRoot root_;
  Evaluator evaluator_;
  Gradient gradient_;
  std::vector<StepId> cone_;
  std::vector<double*> draws_;

  // At the estimate.
  double value_ = 0;
  Direction centre_;
  double u_ = 0;
  double noise_ = 0;
  /// With the distance to each.
  std::vector<std::pair<StepId, double>> kinks_;

  Nonlinearity worst_;
};

}  // namespace

std::optional<Nonlinearity> find_nonlinearity(const Snapshot& snapshot) {
  return Probe(snapshot).run();
}

}  // namespace leafwise
