#include "framework/measure/remainder.hpp"

#include <stdexcept>

#include "common/lists.hpp"

namespace leafwise {
namespace {

struct RowArithmetic {
  using Number = double;

  const Program& program;
  const Evaluator& evaluator;
  Gradient& gradient;
  std::span<const Estimate> inputs;

  static double constant(double value) { return value; }
  static double apply(Op op, double a) { return op == Op::abs ? std::abs(a) : compute(op, a, a); }
  static double apply(Op op, double a, double b) {
    if (op == Op::add) {
      return a + b;
    }
    return op == Op::multiply || op == Op::multiply_or_zero ? multiply_or_zero(a, b)
                                                            : compute(op, a, b);
  }

  [[nodiscard]] const Estimate& input(const Step& step) const { return inputs[step.index]; }
  [[nodiscard]] double value(StepId id) const { return *evaluator.value(id); }
  [[nodiscard]] double slope(StepId id, std::size_t k) const {
    return gradient.slope(program.steps()[id], k);
  }

  template <class OfOperand>
  [[nodiscard]] double chosen(StepId id, const OfOperand& of_operand) const {
    for (std::size_t k = 1; k < program.operands(id).size(); ++k) {
      if (evaluator.follows(id, k)) {
        return of_operand(k);
      }
    }
    return 0;
  }

  [[nodiscard]] double evaluate(StepId id, std::span<const double> operands) const {
    const Step& step = program.steps()[id];
    if (step.op != Op::call) {
      return compute(step.op, operands.front(), operands.back());
    }
    double output = no_value;
    try {
      program.graph().kernel_of(step)->evaluate(
          1, transformed(operands, [](const double& operand) { return &operand; }), &output, {});
    } catch (const std::runtime_error&) {
      return no_value;
    }
    return output;
  }
};

}  // namespace

double bound_remainder(const Program& program, const Evaluator& evaluator, Gradient& gradient,
                       std::span<const StepId> cone, std::span<const Estimate> inputs,
                       std::span<StepSpread<double>> spreads) {
  RowArithmetic arithmetic{program, evaluator, gradient, inputs};
  RemainderBound bound(program, arithmetic);
  double sum = 0;
  for (const StepId id : cone) {
    spreads[id] = bound.of_step(id, spreads);
    sum += bound.share(id, gradient.sensitivity(id), spreads[id].remainder);
  }
  return sum;
}

}  // namespace leafwise
