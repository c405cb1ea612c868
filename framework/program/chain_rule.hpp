#pragma once

// The one backward pass.
//
// Hall's equation 4 asks every label down every path, which is exponential where subtrees are
// shared. The same sums, taken from the output y downwards, give all labels in one pass. From
// ∂y/∂y = 1, each step x = f(x₁ … xₙ) hands its sensitivity on to its operands:
//
//     ∂y/∂xₖ += ∂y/∂x · ∂f/∂xₖ
//
// At a deviation size·zⱼ, the component u_j(y) gains ∂y/∂x · size. In both products a zero wins
// over an infinity: what has no uncertainty gets none from an infinite slope.
//
// Gradient runs the pass on the numbers of one row. For a log, measure/unrolled.hpp runs it on
// nodes, which writes it out as further steps.

#include <ranges>
#include <span>
#include <vector>

#include "framework/program/evaluator.hpp"

namespace leafwise {

/// a·b, but 0 if either is.
inline double multiply_or_zero(double a, double b) {
  return a == 0 || b == 0 ? 0 : a * b;
}

/// Gives each step of the cone its sensitivity. `add_product(sum, id, k)` gives that sum, plus the
/// step's sensitivity times its slope by operand k.
template <class Number, class AddProduct>
void apply_chain_rule(const Program& program, std::span<const StepId> cone,
                      std::vector<Number>& sensitivities, Number zero, Number one,
                      const AddProduct& add_product) {
  for (const StepId id : cone) {
    sensitivities[id] = id == cone.back() ? one : zero;
  }
  for (const StepId id : std::views::reverse(cone)) {
    const auto operands = program.operands(id);
    for (std::size_t k = 0; k < operands.size() && sensitivities[id] != zero; ++k) {
      if (carries_error(program.steps()[id], k) &&
          program.steps()[operands[k]].op != Op::constant) {
        sensitivities[operands[k]] = add_product(sensitivities[operands[k]], id, k);
      }
    }
  }
}

/// The derivatives of one output in one row. The program must outlive it.
class Gradient {
 public:
  explicit Gradient(const Program& program);

  /// Of the steps in the cone, from the last forward pass. The evaluator must keep all values.
  void take_slopes(const Evaluator& evaluator, std::span<const StepId> cone, std::size_t row = 0);
  /// May be changed before the pass, to settle a kink.
  [[nodiscard]] double& slope(const Step& step, std::size_t operand) {
    return slopes_[step.first_operand + operand];
  }

  /// Visits nothing but that cone, which may be part of the one whose slopes were taken.
  void pass_back(std::span<const StepId> cone);
  [[nodiscard]] double sensitivity(StepId step) const { return sensitivities_[step]; }
  [[nodiscard]] double component(std::size_t leaf) const { return components_[leaf]; }

 private:
  const Program* program_;
  /// As Program::operands. A deviation has its size here.
  std::vector<double> slopes_;
  std::vector<double> sensitivities_;
  std::vector<double> components_;
};

}  // namespace leafwise
