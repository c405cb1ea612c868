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

Evaluator::Evaluator(const Program& program, std::size_t capacity, Keeps keeps)
    : program_(&program),
      schedule_(program, stride_for(capacity), keeps == Keeps::all),
      memory_(schedule_.size + widest_lanes),
      columns_(aligned(memory_)) {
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
  const auto operands = program_->operands(step);
  if (step.op == Op::call) {
    failures_.erase(id);
    run_call(id, 0, rows_);
  } else if (step.op == Op::slope) {
    const double* a = value(operands[0]);
    const double* b = value(operands[1]);
    const double* y = value(operands[2]);
    for (std::size_t row = 0; row < rows_; ++row) {
      value(id)[row] = slope_value(step.index, {a[row], b[row], y[row]});
    }
  } else {
    compute(step.op, rows_, value(operands.front()), value(operands.back()), value(id));
  }
}

void Evaluator::run_call(StepId id, std::size_t first, std::size_t rows) {
  const Step& step = program_->steps()[id];
  call_operands_.clear();
  call_partials_.clear();
  for (const StepId operand : program_->operands(step)) {
    if (schedule_.partials[step.first_operand] != Schedule::nowhere) {
      call_partials_.push_back(kernel_slope(step, call_operands_.size()) + first);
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

Evaluated<double> Evaluator::evaluated(StepId step, std::size_t row) const {
  const auto operands = program_->operands(step);
  return {value(operands.front())[row], value(operands.back())[row], value(step)[row]};
}

bool Evaluator::follows(StepId id, std::size_t operand, std::size_t row) const {
  const Step& step = program_->steps()[id];
  return step.op == Op::select
             ? value(program_->operands(step)[0])[row] == static_cast<double>(operand) - 1
             : carries_error(step, operand);
}

void Evaluator::find_cone(StepId output, std::vector<StepId>& cone, std::size_t row) {
  cone = cones_.find(*program_, {&output, 1},
                     [&](StepId id, std::size_t operand) { return follows(id, operand, row); });
}

}  // namespace leafwise
