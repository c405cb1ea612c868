#pragma once

// The one evaluator. It runs a program forward over a block of samples, held column by column. A
// live sample is a block of one, and Monte Carlo is a block with the leaves drawn. It does not
// recurse, look up a string or, once warm, allocate.

#include <cstddef>
#include <map>
#include <string>
#include <vector>

#include "framework/program/cone.hpp"
#include "framework/program/schedule.hpp"

namespace leafwise {

/// Belongs to one thread. The program must outlive it.
class Evaluator {
 public:
  /// Which values outlast a pass. A Gradient needs all, and the slopes of kernels come with them.
  enum class Keeps { inputs_and_outputs, all };

  /// For blocks of up to `capacity` rows.
  Evaluator(const Program& program, std::size_t capacity, Keeps keeps = Keeps::all);

  Evaluator(const Evaluator&) = delete;
  Evaluator(Evaluator&&) = default;
  Evaluator& operator=(Evaluator&&) = default;
  ~Evaluator() = default;

  /// A power of two, from 16, at which the columns stay near the processor.
  static std::size_t good_capacity(const Program& program);

  /// A step's values. The caller fills those of inputs.
  [[nodiscard]] double* value(StepId step) { return columns_ + schedule_.values[step]; }
  [[nodiscard]] const double* value(StepId step) const { return columns_ + schedule_.values[step]; }
  /// A leaf's z. They are 0 until the caller draws them.
  [[nodiscard]] double* draw(std::size_t leaf) {
    return columns_ + schedule_.values[program_->steps().size() + leaf];
  }

  void forward(std::size_t rows) { forward(rows, 0, program_->steps().size()); }
  /// Only the steps from `begin` to before `end`.
  void forward(std::size_t rows, std::size_t begin, std::size_t end);

  // Of the last pass.

  /// For a step of arithmetic.
  [[nodiscard]] Evaluated<double> evaluated(StepId step, std::size_t row = 0) const;
  [[nodiscard]] double* kernel_slope(const Step& call, std::size_t operand) const {
    return columns_ + schedule_.partials[call.first_operand + operand];
  }
  /// Whether the step's value came through that operand.
  [[nodiscard]] bool follows(StepId id, std::size_t operand, std::size_t row = 0) const;
  /// The steps that the output's value came through, operands first.
  void find_cone(StepId output, std::vector<StepId>& cone, std::size_t row = 0);
  /// What a kernel said when it last failed, or nothing.
  [[nodiscard]] std::string failure(StepId step) const;

 private:
  void run_apart(const Instruction& instruction);
  void run_call(StepId id, std::size_t first, std::size_t rows);

  const Program* program_;
  Schedule schedule_;
  std::size_t rows_ = 0;
  std::vector<double> memory_;
  /// The aligned part of it.
  double* columns_;
  std::map<StepId, std::string> failures_;

  // Scratch, kept to save allocations.
  std::vector<const double*> call_operands_;
  std::vector<double*> call_partials_;
  ConeFinder cones_;
};

}  // namespace leafwise
