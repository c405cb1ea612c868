#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "framework/program/program.hpp"

namespace leafwise {

/// Finds the steps that a value comes through, in a time that grows only with their number.
class ConeFinder {
 public:
  explicit ConeFinder(const Program& program)
      : program_(&program), visited_(program.steps().size()) {}

  /// Operands first. `follows(step, k)` says whether the value comes through operand k.
  template <class Follows>
  void find(StepId output, const Follows& follows, std::vector<StepId>& cone) {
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

 private:
  const Program* program_;
  std::vector<std::pair<StepId, std::uint32_t>> path_;
  std::vector<bool> visited_;
};

}  // namespace leafwise
