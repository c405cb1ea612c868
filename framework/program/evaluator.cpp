#include "framework/program/evaluator.hpp"

#include <algorithm>
#include <stdexcept>

namespace leafwise {

Evaluator::Evaluator(const Program& program, std::size_t capacity, Passes passes)
    : program_(&program),
      capacity_(capacity),
      differentiates_(passes == Passes::both),
      values_(program.steps().size() * capacity),
      draws_(program.leaves().size() * capacity),
      partials_(differentiates_ ? program.operand_count() * capacity : 0),
      sensitivities_(differentiates_ ? values_.size() : 0),
      components_(differentiates_ ? draws_.size() : 0),
      visited_(program.steps().size()) {
  for (StepId id = 0; id < program.steps().size(); ++id) {
    if (const Step& step = program.steps()[id]; step.op == Op::constant) {
      std::fill_n(value(id), capacity, program.graph().constant_of(step));
    }
  }
}

std::size_t Evaluator::good_capacity(const Program& program, std::size_t wanted) {
  constexpr std::size_t numbers_in_cache = 32768;
  constexpr std::size_t fewest_rows = 8;
  return std::min(wanted, std::max(fewest_rows, numbers_in_cache / program.steps().size()));
}

void Evaluator::forward(std::size_t rows, std::size_t begin, std::size_t end) {
  rows_ = rows;
  for (auto id = static_cast<StepId>(begin); id < end; ++id) {
    run(id);
  }
}

void Evaluator::run(StepId id) {
  const Step& step = program_->steps()[id];
  const auto operands = program_->operands(step);
  double* output = value(id);
  switch (step.op) {
    case Op::constant:
    case Op::input:
      break;
    case Op::deviation:
      std::transform(draw(step.leaf), draw(step.leaf) + rows_, value(operands[0]), output, times);
      break;
    case Op::note:
      std::copy_n(value(operands[0]), rows_, output);
      if (differentiates_) {
        std::fill_n(partial(step, 0), rows_, 1.0);
      }
      break;
    case Op::select:
      run_select(step, output);
      break;
    case Op::call:
      run_call(id, step);
      break;
    default:
      const bool is_binary = operands.size() == 2;
      compute(step.op, {rows_, value(operands[0]), is_binary ? value(operands[1]) : nullptr, output,
                        differentiates_ ? partial(step, 0) : nullptr,
                        differentiates_ && is_binary ? partial(step, 1) : nullptr});
  }
}

void Evaluator::run_select(const Step& step, double* output) {
  const auto operands = program_->operands(step);
  const double* choice = value(operands[0]);
  for (std::size_t k = 1; k < operands.size(); ++k) {
    const double* alternative = value(operands[k]);
    for (std::size_t row = 0; row < rows_; ++row) {
      const bool chosen = choice[row] == static_cast<double>(k - 1);
      output[row] = chosen ? alternative[row] : output[row];
      if (differentiates_) {
        partial(step, k)[row] = chosen ? 1 : 0;
      }
    }
  }
}

void Evaluator::run_call(StepId id, const Step& step) {
  call_operands_.clear();
  call_partials_.clear();
  for (const StepId operand : program_->operands(step)) {
    if (differentiates_) {
      call_partials_.push_back(partial(step, call_operands_.size()));
    }
    call_operands_.push_back(value(operand));
  }
  failures_.erase(id);
  try {
    program_->graph().kernel_of(step)->evaluate(rows_, call_operands_, value(id), call_partials_);
  } catch (const std::runtime_error& error) {
    failures_[id] = error.what();
    std::fill_n(value(id), rows_, no_value);
  }
}

std::string Evaluator::failure(StepId step) const {
  const auto found = failures_.find(step);
  return found == failures_.end() ? "" : found->second;
}

bool Evaluator::follows(const Step& step, std::size_t operand) const {
  switch (step.op) {
    case Op::deviation:
      return false;
    case Op::note:
      return operand == 0;
    case Op::select: {
      const double* choice = value(program_->operands(step)[0]);
      return std::find(choice, choice + rows_, static_cast<double>(operand) - 1) != choice + rows_;
    }
    default:
      return true;
  }
}

void Evaluator::find_cone(StepId output, std::vector<StepId>& cone) {
  cone.clear();
  path_.assign(1, {output, 0});
  while (!path_.empty()) {
    const auto [id, next] = path_.back();
    const Step& step = program_->steps()[id];
    if (next == step.operand_count) {
      cone.push_back(id);
      path_.pop_back();
      continue;
    }
    ++path_.back().second;
    const StepId operand = program_->operands(step)[next];
    if (!visited_[operand] && follows(step, next)) {
      visited_[operand] = true;
      path_.emplace_back(operand, 0);
    }
  }
  for (const StepId id : cone) {
    visited_[id] = false;
  }
}

void Evaluator::backward(std::span<const StepId> cone) {
  for (const StepId id : cone) {
    std::fill_n(&sensitivities_[id * capacity_], rows_, id == cone.back() ? 1.0 : 0.0);
    if (const Step& step = program_->steps()[id]; step.op == Op::deviation) {
      std::fill_n(&components_[step.leaf * capacity_], rows_, 0.0);
    }
  }
  for (std::size_t i = cone.size(); i-- > 0;) {
    pass_back(cone[i]);
  }
}

void Evaluator::pass_back(StepId id) {
  const Step& step = program_->steps()[id];
  const auto operands = program_->operands(step);
  const auto accumulate = [&](double* sum, const double* factor) {
    for (std::size_t row = 0; row < rows_; ++row) {
      sum[row] += times(sensitivity(id)[row], factor[row]);
    }
  };
  if (step.op == Op::deviation) {
    accumulate(&components_[step.leaf * capacity_], value(operands[0]));
    return;
  }
  // The partials for a choice and a condition stay 0.
  for (std::size_t k = 0; k < operands.size(); ++k) {
    accumulate(&sensitivities_[operands[k] * capacity_], partial(step, k));
  }
}

}  // namespace leafwise
