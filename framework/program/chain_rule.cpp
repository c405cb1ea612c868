#include "framework/program/chain_rule.hpp"

namespace leafwise {

Gradient::Gradient(const Program& program)
    : program_(&program),
      slopes_(program.operand_count()),
      sensitivities_(program.size()),
      components_(program.leaves().size()) {}

void Gradient::take_slopes(const Evaluator& evaluator, std::span<const StepId> cone,
                           std::size_t row) {
  for (const StepId id : cone) {
    const Step& step = program_->steps()[id];
    if (step.op == Op::deviation) {
      slope(step, 0) = evaluator.value(program_->operands(id)[0])[row];
    } else if (is_arithmetic(step.op)) {
      const Slopes both = slopes_of(step.op, evaluator.evaluated(id, row));
      slope(step, step.operand_count - 1) = both.b;
      slope(step, 0) = both.a;
    } else {
      for (std::size_t k = 0; k < step.operand_count; ++k) {
        slope(step, k) = step.op == Op::call ? evaluator.kernel_slope(step, k)[row]
                                             : static_cast<double>(evaluator.follows(id, k, row));
      }
    }
  }
}

void Gradient::pass_back(std::span<const StepId> cone) {
  const auto steps = program_->steps();
  const auto add_product = [&](double sum, StepId id, std::size_t k) {
    return sum + multiply_or_zero(sensitivities_[id], slope(steps[id], k));
  };
  apply_chain_rule(*program_, cone, sensitivities_, 0.0, 1.0, add_product);
  for (const StepId id : cone) {
    if (steps[id].op == Op::deviation) {
      components_[steps[id].leaf] = 0;
    }
  }
  for (const StepId id : std::views::reverse(cone)) {
    if (steps[id].op == Op::deviation) {
      components_[steps[id].leaf] = add_product(components_[steps[id].leaf], id, 0);
    }
  }
}

}  // namespace leafwise
