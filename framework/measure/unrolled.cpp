#include "framework/measure/unrolled.hpp"

#include <ranges>
#include <unordered_map>

#include "common/lists.hpp"
#include "framework/measure/remainder.hpp"
#include "framework/program/merging_builder.hpp"

namespace leafwise {
namespace {

class Unroller {
 public:
  Unroller(const Program& program, std::span<const Estimate> fixed)
      : program_(program),
        fixed_(fixed),
        forward_(program.steps().size()),
        sensitivities_(program.steps().size()),
        is_chosen_(program.steps().size()),
        spreads_(program.steps().size()),
        has_spread_(program.steps().size()) {}

  Unrolled run(std::span<const NodeId> varying, std::span<const NodeId> outputs) {
    Unrolled unrolled{graph_.graph()};
    for (const NodeId input : varying) {
      unrolled.inputs.push_back(varying_[program_.graph().node(input).index] =
                                    graph_.graph()->input());
    }
    for (StepId id = 0; id < forward_.size(); ++id) {
      forward_[id] = forward(program_.steps()[id]);
    }
    for (const NodeId output : outputs) {
      unrolled.outputs.push_back(backward(program_.step_of(output)));
    }
    return unrolled;
  }

  // The arithmetic of a RemainderBound.
  using Number = NodeId;

  NodeId constant(double value) { return graph_.constant(value); }
  NodeId apply(Op op, NodeId a) { return graph_.apply(op, a); }
  NodeId apply(Op op, NodeId a, NodeId b) { return graph_.apply(op, a, b); }
  [[nodiscard]] NodeId value(StepId id) const { return forward_[id].value; }

  [[nodiscard]] const Estimate& input(const Step& step) const {
    static const Estimate reading;
    return varying_.contains(step.index) ? reading : fixed_[step.index];
  }

  template <class OfOperand>
  NodeId chosen(StepId id, const OfOperand& of_operand) {
    return select(program_.steps()[id], of_operand);
  }

  NodeId evaluate(StepId id, std::span<const NodeId> operands) {
    return evaluate(program_.steps()[id], operands);
  }

  NodeId slope(StepId id, std::size_t k) {
    const Step& step = program_.steps()[id];
    const NodeId y = forward_[id].value;
    if (!is_arithmetic(step.op)) {
      return step.op == Op::call ? graph_.kernel_slope(y, k) : graph_.constant(1);
    }
    const NodeId last = operand(step, step.operand_count - 1).value;
    return slope_node(graph_, step.op, {operand(step, 0).value, last, y}, k);
  }

 private:
  struct Forward {
    NodeId value;
    /// NaN in an irregular row whose value may not show it, and else 0.
    NodeId doubt;
    NodeId remarks;
  };

  [[nodiscard]] const Forward& operand(const Step& step, std::size_t k) const {
    return forward_[program_.operands(step)[k]];
  }

  Forward forward(const Step& step) {
    switch (step.op) {
      case Op::constant:
        return {graph_.constant(program_.graph().constant_of(step)), zero_, zero_};
      case Op::deviation:
        return {zero_, zero_, zero_};
      case Op::input:
        return given(step);
      case Op::note:
        return note(step);
      case Op::select:
        return {select(step, &Forward::value), select(step, &Forward::doubt),
                select(step, &Forward::remarks)};
      default:
        return function(step);
    }
  }

  Forward given(const Step& step) {
    const Estimate& estimate = fixed_[step.index];
    const NodeId remarks = graph_.bits(warning_code::set_of(estimate.warnings));
    if (const auto found = varying_.find(step.index); found != varying_.end()) {
      return {found->second, zero_, remarks};
    }
    return {graph_.constant(estimate.has_value() ? estimate.value : no_value),
            estimate.status == Status::good ? zero_ : irregular_, remarks};
  }

  Forward note(const Step& step) {
    const Note& note = program_.graph().note_of(step);
    const NodeId condition = operand(step, 1).value;
    Forward noted = operand(step, 0);
    if (note.kind == Note::Kind::status && note.status != Status::out_of_range) {
      noted.doubt = graph_.pick(condition, 0, noted.doubt, irregular_);
    } else if (note.kind == Note::Kind::status || note.kind == Note::Kind::warning) {
      const unsigned bit =
          note.kind == Note::Kind::status ? out_of_range_bit : warning_code::bit_of(note.code);
      noted.remarks = graph_.apply(Op::bit_or, noted.remarks,
                                   graph_.pick(condition, 0, zero_, graph_.bits(bit)));
    }
    return noted;
  }

  template <class OfOperand>
  NodeId select(const Step& step, const OfOperand& of_operand) {
    NodeId chosen = of_operand(1);
    for (std::size_t k = 2; k < step.operand_count; ++k) {
      chosen = graph_.pick(operand(step, 0).value, k - 1, of_operand(k), chosen);
    }
    return chosen;
  }

  NodeId select(const Step& step, NodeId Forward::*part) {
    return select(step, [&](std::size_t k) { return operand(step, k).*part; });
  }

  NodeId evaluate(const Step& step, std::span<const NodeId> operands) {
    if (step.op == Op::call) {
      return graph_.graph()->call(program_.graph().kernel_of(step), operands);
    }
    return operands.size() == 1 ? graph_.apply(step.op, operands[0])
                                : graph_.apply(step.op, operands[0], operands[1]);
  }

  Forward function(const Step& step) {
    Forward result{zero_, zero_, zero_};
    const auto values =
        transformed(program_.operands(step), [&](StepId id) { return forward_[id].value; });
    for (std::size_t k = 0; k < step.operand_count; ++k) {
      result.doubt = graph_.apply(Op::bit_or, result.doubt, operand(step, k).doubt);
      result.remarks = graph_.apply(Op::bit_or, result.remarks, operand(step, k).remarks);
    }
    result.value = evaluate(step, values);
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (can_hide(step.op, k, result.value)) {
        result.doubt = graph_.apply(Op::nan_unless_finite, result.doubt, values[k]);
      }
    }
    if (has_kink(step.op)) {
      const NodeId slope = graph_.slope(step.op, {values.front(), values.back(), result.value}, 0);
      result.doubt = graph_.apply(Op::nan_unless_finite, result.doubt, slope);
    }
    return result;
  }

  /// Whether the value can be finite although that operand is not.
  [[nodiscard]] bool can_hide(Op op, std::size_t k, NodeId value) const {
    const bool passes_it_on = op == Op::add || op == Op::subtract || op == Op::negate ||
                              op == Op::abs || op == Op::sqrt || (op == Op::divide && k == 0) ||
                              (op == Op::multiply && value != zero_);
    return !passes_it_on;
  }

  /// What is not chosen may have no value. Any other 0·∞ may as well make the row irregular.
  NodeId times_sensitivity(StepId id, NodeId factor) {
    return graph_.apply(is_chosen_[id] ? Op::multiply_or_zero : Op::multiply, sensitivities_[id],
                        factor);
  }

  NodeId add_product(NodeId sum, StepId id, std::size_t k) {
    const Step& step = program_.steps()[id];
    const StepId below = program_.operands(step)[k];
    is_chosen_[below] = is_chosen_[below] || is_chosen_[id] || step.op == Op::select;
    return graph_.apply(Op::add, sum,
                        step.op == Op::select
                            ? graph_.pick(operand(step, 0).value, k - 1, sensitivities_[id], zero_)
                            : times_sensitivity(id, slope(id, k)));
  }

  Unrolled::Output backward(StepId output) {
    const auto& cone = cones_.find(program_, {&output, 1}, [&](StepId id, std::size_t k) {
      return carries_error(program_.steps()[id], k);
    });
    apply_chain_rule(program_, cone, sensitivities_, zero_, graph_.constant(1),
                     [&](NodeId sum, StepId id, std::size_t k) { return add_product(sum, id, k); });
    Unrolled::Output result{.value = forward_[output].value, .remarks = forward_[output].remarks};
    result.remainder = bound_remainder(cone);
    positions_.clear();
    for (const StepId id : std::views::reverse(cone)) {
      if (sensitivities_[id] != zero_) {
        add_components(id, result);
        add_parts(id, result);
      }
      is_chosen_[id] = false;
    }
    NodeId squares = zero_;
    for (const NodeId component : result.components) {
      squares = graph_.apply(Op::add, squares, graph_.apply(Op::multiply, component, component));
    }
    const NodeId u = squares == zero_ ? zero_ : graph_.apply(Op::checked_sqrt, squares);
    result.u = graph_.apply(Op::nan_unless_finite, graph_.apply(Op::add, u, forward_[output].doubt),
                            result.value);
    return result;
  }

  /// What is linear by its structure gives the constant 0, and so costs no step.
  NodeId bound_remainder(std::span<const StepId> cone) {
    RemainderBound bound(program_, *this);
    NodeId sum = zero_;
    for (const StepId id : cone) {
      if (!has_spread_[id]) {
        spreads_[id] = bound.of_step(id, spreads_);
        has_spread_[id] = true;
      }
      sum = graph_.apply(Op::add, sum, bound.share(id, sensitivities_[id], spreads_[id].remainder));
    }
    return sum;
  }

  void add_parts(StepId id, Unrolled::Output& result) {
    const Step& step = program_.steps()[id];
    if (has_parts(step)) {
      const double range = graph_.graph()->constant_value(operand(step, 2).value).value_or(0);
      result.parts.push_back({program_.graph().leaf_of(step), range, sensitivities_[id],
                              operand(step, range > 0 ? 0 : 1).value});
    } else if (step.op == Op::input) {
      for (const auto& [leaf, kind, range, value] : input(step).parts) {
        const double sign = kind == ComponentPart::Kind::of_negative_reading ? -1 : 1;
        result.parts.push_back(
            {leaf, range, times_sensitivity(id, graph_.constant(value)), graph_.constant(sign)});
      }
    }
  }

  void add_components(StepId id, Unrolled::Output& result) {
    const Step& step = program_.steps()[id];
    if (step.op == Op::deviation) {
      add_component(program_.graph().leaf_of(step), times_sensitivity(id, operand(step, 0).value),
                    result);
    } else if (step.op == Op::input && !varying_.contains(step.index)) {
      for (const Component& brought : fixed_[step.index].components) {
        add_component(brought.leaf, times_sensitivity(id, graph_.constant(brought.value)), result);
      }
    }
  }

  void add_component(const LeafPtr& leaf, NodeId component, Unrolled::Output& result) {
    const auto [at, is_new] = positions_.try_emplace(leaf->identity, result.leaves.size());
    if (is_new) {
      result.leaves.push_back(leaf);
      result.components.push_back(component);
      return;
    }
    const Leaf& first = *result.leaves[at->second];
    result.is_ambiguous = result.is_ambiguous || leaf->bound_factor != first.bound_factor ||
                          leaf->dof != first.dof || leaf->distribution != first.distribution ||
                          leaf->copy_of != first.copy_of || leaf->ensemble != first.ensemble ||
                          leaf->correlations != first.correlations;
    result.components[at->second] = graph_.apply(Op::add, result.components[at->second], component);
  }

  const Program& program_;
  std::span<const Estimate> fixed_;
  MergingBuilder graph_;
  NodeId zero_ = graph_.constant(0);
  NodeId irregular_ = graph_.constant(no_value);
  ConeFinder cones_;
  /// By the index of the input.
  std::unordered_map<std::uint32_t, NodeId> varying_;
  std::vector<Forward> forward_;

  // Of the backward pass that is being written.
  std::vector<NodeId> sensitivities_;
  /// Whether a step is reached through a choice.
  std::vector<bool> is_chosen_;
  std::unordered_map<Identity, std::size_t> positions_;
  // Results share these.
  std::vector<StepSpread<NodeId>> spreads_;
  std::vector<bool> has_spread_;
};

}  // namespace

Unrolled unroll(const Program& program, std::span<const NodeId> varying,
                std::span<const Estimate> fixed, std::span<const NodeId> outputs) {
  return Unroller(program, fixed).run(varying, outputs);
}

}  // namespace leafwise
