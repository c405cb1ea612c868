#include "framework/program/evaluator.hpp"

#include <algorithm>
#include <bit>
#include <memory>
#include <stdexcept>

namespace leafwise {
namespace {

/// One vector more than is needed, so that the columns do not all start in one set of the cache.
std::size_t stride_for(std::size_t capacity) {
  return capacity < widest_lanes ? capacity : ((capacity - 1) / widest_lanes + 2) * widest_lanes;
}

double* aligned(std::vector<double>& memory) {
  void* start = memory.data();
  std::size_t room = memory.size() * sizeof(double);
  return static_cast<double*>(std::align(widest_lanes * sizeof(double), 0, start, room));
}

}  // namespace

Evaluator::Evaluator(const Program& program, std::size_t capacity, Passes passes)
    : program_(&program),
      capacity_(capacity),
      schedule_(program, stride_for(capacity), passes == Passes::both),
      memory_(schedule_.size + widest_lanes),
      columns_(aligned(memory_)),
      sensitivities_(passes == Passes::both ? program.steps().size() * capacity : 0),
      components_(passes == Passes::both ? program.leaves().size() * capacity : 0),
      cones_(program) {
  for (StepId id = 0; id < program.steps().size(); ++id) {
    if (const Step& step = program.steps()[id]; step.op == Op::constant) {
      std::fill_n(value(id), stride_for(capacity), program.graph().constant_of(step));
    }
  }
}

std::size_t Evaluator::good_capacity(const Program& program) {
  constexpr std::size_t numbers_in_cache = 65536;
  const std::size_t columns = Schedule(program, 1, false).size + 1;
  return std::bit_floor(std::clamp<std::size_t>(numbers_in_cache / columns, 16, 256));
}

void Evaluator::forward(std::size_t rows, std::size_t begin, std::size_t end) {
  rows_ = rows;
  const Instruction* next = schedule_.instructions.data() + schedule_.starts[begin];
  const Instruction* last = schedule_.instructions.data() + schedule_.starts[end];
  while ((next = run_lanes(next, last, columns_, rows)) != last) {
    run_apart(*next++);
  }
}

void Evaluator::run_apart(const Instruction& instruction) {
  const StepId id = instruction.index;
  const Step& step = program_->steps()[id];
  if (step.op == Op::call) {
    failures_.erase(id);
    run_call(id, 0, rows_);
    return;
  }
  if (step.op == Op::select) {
    differentiate_select(step);
    return;
  }
  const auto operands = program_->operands(step);
  const bool is_binary = operands.size() == 2;
  const Columns columns{rows_, value(operands[0]), is_binary ? value(operands[1]) : nullptr,
                        value(id)};
  if (instruction.op == Op::slope) {
    differentiate(step.op, columns, partial(step, 0), is_binary ? partial(step, 1) : nullptr);
  } else {
    compute(step.op, columns);
  }
}

void Evaluator::differentiate_select(const Step& step) {
  const double* choice = value(program_->operands(step)[0]);
  for (std::size_t k = 1; k < step.operand_count; ++k) {
    std::transform(choice, choice + rows_, partial(step, k),
                   [&](double chosen) { return chosen == static_cast<double>(k - 1) ? 1 : 0; });
  }
}

void Evaluator::run_call(StepId id, std::size_t first, std::size_t rows) {
  const Step& step = program_->steps()[id];
  call_operands_.clear();
  call_partials_.clear();
  for (const StepId operand : program_->operands(step)) {
    if (schedule_.partials[step.first_operand] != Schedule::nowhere) {
      call_partials_.push_back(partial(step, call_operands_.size()) + first);
    }
    call_operands_.push_back(value(operand) + first);
  }
  try {
    program_->graph().kernel_of(step)->evaluate(rows, call_operands_, value(id) + first,
                                                call_partials_);
    return;
  } catch (const std::runtime_error& error) {
    failures_[id] = error.what();
    value(id)[first] = no_value;
  }
  // A fault in one row must not spoil the others.
  for (std::size_t row = 0; rows > 1 && row < rows; ++row) {
    run_call(id, first + row, 1);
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
  cones_.find(
      output, [this](const Step& step, std::size_t k) { return follows(step, k); }, cone);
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
