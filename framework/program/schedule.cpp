#include "framework/program/schedule.hpp"

#include <algorithm>
#include <map>

#include "common/text/refusal.hpp"

namespace leafwise {
namespace {

class Scheduler {
 public:
  Scheduler(const Program& program, std::size_t stride, bool keeps_all, Schedule& schedule)
      : program_(program),
        steps_(program.steps()),
        stride_(stride),
        keeps_all_(keeps_all),
        schedule_(schedule),
        uses_(steps_.size()),
        has_slopes_(steps_.size()),
        is_fused_(steps_.size()) {}

  void run() {
    schedule_.values.resize(steps_.size() + program_.leaves().size(), Schedule::nowhere);
    schedule_.partials.resize(program_.operand_count(), Schedule::nowhere);
    count_uses();
    for (StepId id = 0; id < steps_.size() && !keeps_all_; ++id) {
      fuse(id);
    }

    // What is written once, or from outside, must not lie where another step has been.
    for (std::size_t slot = 0; slot < schedule_.values.size(); ++slot) {
      if (slot >= steps_.size() || is_given(steps_[slot])) {
        schedule_.values[slot] = take_column();
      }
    }
    for (StepId id = 0; id < steps_.size(); ++id) {
      schedule_.starts.push_back(static_cast<std::uint32_t>(schedule_.instructions.size()));
      if (!is_given(steps_[id]) && steps_[id].op != Op::kernel_slope && !is_fused_[id]) {
        add_step(id);
      }
    }
    schedule_.starts.push_back(static_cast<std::uint32_t>(schedule_.instructions.size()));
  }

 private:
  static bool is_given(const Step& step) { return step.op == Op::constant || step.op == Op::input; }
  [[nodiscard]] std::span<const StepId> operands(StepId id) const { return program_.operands(id); }

  void count_uses() {
    for (const StepId output : program_.outputs()) {
      ++uses_[output];
    }
    for (StepId id = 0; id < steps_.size(); ++id) {
      if (steps_[id].op == Op::kernel_slope) {
        has_slopes_[operands(id)[0]] = true;
        slopes_[{operands(id)[0], steps_[id].index}] = id;
        continue;
      }
      for (const StepId operand : operands(id)) {
        ++uses_[operand];
      }
    }
  }

  [[nodiscard]] bool is_lone_product(StepId id, std::uint32_t uses) const {
    const Op op = steps_[id].op;
    return (op == Op::multiply || op == Op::multiply_or_zero || op == Op::deviation) &&
           uses_[id] == uses;
  }

  /// A product goes into the square that alone takes it, and either into such a sum.
  void fuse(StepId id) {
    const auto terms = operands(id);
    if (steps_[id].op == Op::multiply && terms[0] == terms[1] && is_lone_product(terms[0], 2) &&
        !is_fused_[operands(terms[0])[0]]) {
      is_fused_[terms[0]] = true;
    } else if (steps_[id].op == Op::add) {
      for (const StepId term : {terms[1], terms[0]}) {
        if (is_lone_product(term, 1) || (steps_[term].op == Op::less && uses_[term] == 1)) {
          is_fused_[term] = true;
          return;
        }
      }
    }
  }

  std::uint32_t take_column() {
    if (!free_.empty()) {
      const std::uint32_t offset = free_.back();
      free_.pop_back();
      return offset;
    }
    if (schedule_.size + stride_ >= Schedule::nowhere) {
      refuse("the rig is beyond the limit of 32 GiB of working memory; split it");
    }
    schedule_.size += stride_;
    return static_cast<std::uint32_t>(schedule_.size - stride_);
  }

  void release_operands(StepId id) {
    for (const StepId operand : operands(id)) {
      if (--uses_[operand] > 0) {
        continue;
      }
      if (is_fused_[operand]) {
        release_operands(operand);
      } else if (!is_given(steps_[operand])) {
        free_.push_back(schedule_.values[operand]);
      }
    }
  }

  /// Of a step or, beyond the steps, of a leaf's draws.
  void set_operand(Instruction& instruction, unsigned position, std::size_t slot) const {
    instruction.x.at(position) = schedule_.values[slot];
    if (slot < steps_.size() && steps_[slot].op == Op::constant) {
      instruction.constants |= 1U << position;
    }
  }

  [[nodiscard]] Instruction instruction_for(StepId id) const {
    const Step& step = steps_[id];
    if (step.op == Op::multiply && is_fused_[operands(id)[0]]) {
      Instruction square = instruction_for(operands(id)[0]);
      square.squares = true;
      return square;
    }
    Instruction instruction{.op = step.op, .index = step.op == Op::pick ? step.index : id};
    const unsigned used = step.op == Op::deviation ? 1 : std::min(step.operand_count, 3U);
    for (unsigned k = 0; k < used; ++k) {
      set_operand(instruction, k, operands(id)[k]);
    }
    if (step.op == Op::deviation) {
      instruction.op = Op::multiply_or_zero;
      set_operand(instruction, 1, steps_.size() + step.leaf);
    }
    return instruction;
  }

  void emit(Instruction instruction, StepId id) {
    instruction.y = schedule_.values[id];
    schedule_.instructions.push_back(instruction);
  }

  void emit_select(StepId id) {
    const auto all = operands(id);
    for (std::size_t k = std::min<std::size_t>(2, all.size() - 1); k < all.size(); ++k) {
      Instruction pick{.op = Op::pick, .index = static_cast<std::uint32_t>(k - 1)};
      set_operand(pick, 0, all[0]);
      set_operand(pick, 1, all[k]);
      set_operand(pick, 2, k <= 2 ? all[1] : id);
      emit(pick, id);
    }
  }

  /// Gives the columns of those that no step asked for.
  std::vector<std::uint32_t> place_partials(StepId id) {
    std::vector<std::uint32_t> unwanted;
    for (std::uint32_t k = 0; k < steps_[id].operand_count; ++k) {
      const std::uint32_t column = schedule_.partials[steps_[id].first_operand + k] = take_column();
      if (const auto slope = slopes_.find({id, k}); slope != slopes_.end()) {
        schedule_.values[slope->second] = column;
      } else if (!keeps_all_) {
        unwanted.push_back(column);
      }
    }
    return unwanted;
  }

  void add_step(StepId id) {
    const Op op = steps_[id].op;
    const auto terms = operands(id);
    schedule_.values[id] = take_column();
    if (op == Op::select) {
      emit_select(id);
    } else if (op == Op::add && (is_fused_[terms[0]] || is_fused_[terms[1]])) {
      const std::size_t product = is_fused_[terms[0]] ? 0 : 1;
      Instruction fused = instruction_for(terms[product]);
      fused.adds = true;
      set_operand(fused, 2, terms[1 - product]);
      emit(fused, id);
    } else {
      emit(instruction_for(id), id);
    }
    if (op == Op::call && (keeps_all_ || has_slopes_[id])) {
      std::ranges::copy(place_partials(id), std::back_inserter(free_));
    }
    if (!keeps_all_) {
      release_operands(id);
    }
  }

  const Program& program_;
  std::span<const Step> steps_;
  std::size_t stride_;
  bool keeps_all_;
  Schedule& schedule_;
  std::vector<std::uint32_t> uses_;
  std::vector<bool> has_slopes_;
  std::vector<bool> is_fused_;
  /// By the step and the operand that they are of.
  std::map<std::pair<StepId, std::uint32_t>, StepId> slopes_;
  std::vector<std::uint32_t> free_;
};

}  // namespace

Schedule::Schedule(const Program& program, std::size_t stride, bool keeps_all) {
  Scheduler(program, stride, keeps_all, *this).run();
}

}  // namespace leafwise
