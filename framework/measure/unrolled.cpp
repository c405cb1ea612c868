#include "framework/measure/unrolled.hpp"

#include <ranges>
#include <unordered_map>

#include "common/lists.hpp"
#include "framework/program/chain_rule.hpp"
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
        is_chosen_(program.steps().size()) {}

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
        return input(step);
      case Op::note:
        return note(step);
      case Op::select:
        return {select(step, &Forward::value), select(step, &Forward::doubt),
                select(step, &Forward::remarks)};
      default:
        return function(step);
    }
  }

  Forward input(const Step& step) {
    if (const auto found = varying_.find(step.index); found != varying_.end()) {
      return {found->second, zero_, zero_};
    }
    const Estimate& estimate = fixed_[step.index];
    unsigned remarks = 0;
    for (const Warning& warning : estimate.warnings) {
      remarks |= warning_code::bit_of(warning.code);
    }
    return {graph_.constant(estimate.has_value() ? estimate.value : no_value),
            estimate.status == Status::good ? zero_ : irregular_, graph_.bits(remarks)};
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

  NodeId select(const Step& step, NodeId Forward::*part) {
    NodeId chosen = operand(step, 1).*part;
    for (std::size_t k = 2; k < step.operand_count; ++k) {
      chosen = graph_.pick(operand(step, 0).value, k - 1, operand(step, k).*part, chosen);
    }
    return chosen;
  }

  Forward function(const Step& step) {
    Forward result{zero_, zero_, zero_};
    const auto values =
        transformed(program_.operands(step), [&](StepId id) { return forward_[id].value; });
    for (std::size_t k = 0; k < step.operand_count; ++k) {
      result.doubt = graph_.apply(Op::bit_or, result.doubt, operand(step, k).doubt);
      result.remarks = graph_.apply(Op::bit_or, result.remarks, operand(step, k).remarks);
    }
    if (step.op == Op::call) {
      result.value = graph_.graph()->call(program_.graph().kernel_of(step), values);
    } else {
      result.value = values.size() == 1 ? graph_.apply(step.op, values[0])
                                        : graph_.apply(step.op, values[0], values[1]);
    }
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

  NodeId slope(StepId id, std::size_t k) {
    const Step& step = program_.steps()[id];
    const NodeId y = forward_[id].value;
    if (!is_arithmetic(step.op)) {
      return step.op == Op::call ? graph_.kernel_slope(y, k) : graph_.constant(1);
    }
    const NodeId last = operand(step, step.operand_count - 1).value;
    return slope_node(graph_, step.op, {operand(step, 0).value, last, y}, k);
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
    positions_.clear();
    for (const StepId id : std::views::reverse(cone)) {
      if (sensitivities_[id] != zero_) {
        add_components(id, result);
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
};

}  // namespace

Unrolled unroll(const Program& program, std::span<const NodeId> varying,
                std::span<const Estimate> fixed, std::span<const NodeId> outputs) {
  return Unroller(program, fixed).run(varying, outputs);
}

}  // namespace leafwise
