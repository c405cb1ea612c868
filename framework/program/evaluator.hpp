#pragma once

// The one evaluator. It runs a program over a block of samples, held column by column: a live
// sample is a block of one, and Monte Carlo is the forward half with the leaves drawn.
//
// Hall's equation 4 asks every label down every path, which is exponential where subtrees are
// shared. The same sums, taken from the output downwards, give all labels in one pass. Forward,
// each step x = f(x₁ … xₙ) leaves its value and its partials ∂f/∂xₖ. Backward, from ∂y/∂y = 1,
//
//     ∂y/∂xₖ += ∂y/∂x · ∂f/∂xₖ
//
// and at a deviation size·zⱼ the component u_j(y) gains ∂y/∂x · size. In both products a zero
// wins over an infinity: what has no uncertainty gets none from an infinite slope.
//
// For a log, the backward pass is written out as further steps (measure/unrolled.hpp), so that the
// forward pass alone gives u.
//
// No pass recurses, looks up a string or, once warm, allocates.

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "framework/program/cone.hpp"
#include "framework/program/schedule.hpp"

namespace leafwise {

/// a·b, but 0 if either is.
inline double times(double a, double b) {
  return a == 0 || b == 0 ? 0 : a * b;
}

/// Belongs to one thread. The program must outlive it.
class Evaluator {
 public:
  enum class Passes { forward, both };

  /// For blocks of up to `capacity` rows.
  Evaluator(const Program& program, std::size_t capacity, Passes passes = Passes::both);

  Evaluator(const Evaluator&) = delete;
  Evaluator(Evaluator&&) = default;
  Evaluator& operator=(Evaluator&&) = default;
  ~Evaluator() = default;

  /// For a forward pass: a power of two, from 16, at which the columns stay near the processor.
  static std::size_t good_capacity(const Program& program);

  /// A step's values. The caller fills those of inputs. Under Passes::forward, only those and the
  /// outputs' outlast the pass.
  [[nodiscard]] double* value(StepId step) { return columns_ + schedule_.values[step]; }
  [[nodiscard]] const double* value(StepId step) const { return columns_ + schedule_.values[step]; }
  /// A leaf's z. They are 0 until the caller draws them.
  [[nodiscard]] double* draw(std::size_t leaf) {
    return columns_ + schedule_.values[program_->steps().size() + leaf];
  }

  void forward(std::size_t rows) { forward(rows, 0, program_->steps().size()); }
  /// Only the steps from `begin` to before `end`.
  void forward(std::size_t rows, std::size_t begin, std::size_t end);

  /// The steps that the output's value came through in the last forward pass, operands first.
  void find_cone(StepId output, std::vector<StepId>& cone);
  /// Visits nothing but the cone.
  void backward(std::span<const StepId> cone);

  /// For the steps and leaves of the last backward pass.
  [[nodiscard]] const double* sensitivity(StepId step) const {
    return &sensitivities_[step * capacity_];
  }
  [[nodiscard]] const double* component(std::size_t leaf) const {
    return &components_[leaf * capacity_];
  }
  /// May be changed between the passes, to settle a kink.
  [[nodiscard]] double* partial(const Step& step, std::size_t operand) {
    return columns_ + schedule_.partials[step.first_operand + operand];
  }

  /// Whether the step's value came through that operand, in some row.
  [[nodiscard]] bool follows(const Step& step, std::size_t operand) const;
  /// What a kernel said when it last failed, or nothing.
  [[nodiscard]] std::string failure(StepId step) const;

 private:
  void run_apart(const Instruction& instruction);
  void differentiate_select(const Step& step);
  void run_call(StepId id, std::size_t first, std::size_t rows);
  void pass_back(StepId id);

  const Program* program_;
  std::size_t capacity_;
  Schedule schedule_;
  std::size_t rows_ = 0;
  std::vector<double> memory_;
  /// The aligned part of it.
  double* columns_;
  std::vector<double> sensitivities_;
  std::vector<double> components_;
  std::map<StepId, std::string> failures_;

  // Scratch, kept to save allocations.
  std::vector<const double*> call_operands_;
  std::vector<double*> call_partials_;
  ConeFinder cones_;
};

}  // namespace leafwise
