#include "framework/measure/unrolled.hpp"

#include <algorithm>
#include <map>
#include <ranges>
#include <unordered_map>

#include "framework/program/cone.hpp"
#include "framework/program/merging_builder.hpp"

namespace leafwise {
namespace {

class Unroller {
 public:
  Unroller(const Program& program, std::span<const Estimate> fixed)
      : program_(program),
        fixed_(fixed),
        cones_(program),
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

  [[nodiscard]] std::vector<NodeId> operand_values(const Step& step) const {
    std::vector<NodeId> values(step.operand_count);
    std::ranges::transform(program_.operands(step), values.begin(),
                           [&](StepId id) { return forward_[id].value; });
    return values;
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
    const std::vector<NodeId> values = operand_values(step);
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
    if (const auto distance = distance_to_turn(step.op, values, result.value)) {
      result.doubt = graph_.pick(*distance, 0, irregular_, result.doubt);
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

  /// 0 at a kink, or where the sign of a zero decides.
  std::optional<NodeId> distance_to_turn(Op op, std::span<const NodeId> operands, NodeId value) {
    if (op == Op::min || op == Op::max) {
      return graph_.apply(Op::subtract, operands[0], operands[1]);
    }
    if (op == Op::abs || op == Op::atan2) {
      return operands[0];
    }
    return op == Op::hypot ? std::optional(value) : std::nullopt;
  }

  NodeId partial(StepId id, std::size_t k) {
    const Step& step = program_.steps()[id];
    const NodeId y = forward_[id].value;
    const NodeId a = operand(step, 0).value;
    const NodeId b = operand(step, step.operand_count - 1).value;
    switch (step.op) {
      case Op::add:
      case Op::note:
        return graph_.constant(1);
      case Op::subtract:
      case Op::negate:
        return graph_.constant(k + 1 == step.operand_count ? -1 : 1);
      case Op::multiply:
        return k == 0 ? b : a;
      case Op::divide: {
        const NodeId inverse = graph_.apply(Op::divide, graph_.constant(1), b);
        return k == 0 ? inverse : graph_.apply(Op::negate, graph_.apply(Op::multiply, y, inverse));
      }
      default:
        return graph_.slope(step.op == Op::call ? y : unfolded(id), k);
    }
  }

  /// A slope needs the step itself, where its value has been folded to a constant or an operand.
  NodeId unfolded(StepId id) {
    const Step& step = program_.steps()[id];
    const std::vector<NodeId> values = operand_values(step);
    Graph& graph = *graph_.graph();
    const NodeId y = forward_[id].value;
    if (graph.node(y).op == step.op && std::ranges::equal(graph.operands(y), values)) {
      return y;
    }
    const auto [at, is_new] = unfolded_.try_emplace(id);
    return is_new ? at->second = graph.literally(step.op, values) : at->second;
  }

  static bool follows(const Step& step, std::size_t k) {
    return step.op != Op::deviation && (step.op != Op::note || k == 0) &&
           (step.op != Op::select || k > 0);
  }

  Unrolled::Output backward(StepId output) {
    cones_.find(output, follows, cone_);
    for (const StepId id : cone_) {
      sensitivities_[id] = id == output ? graph_.constant(1) : zero_;
      is_chosen_[id] = false;
    }
    Unrolled::Output result{.value = forward_[output].value, .remarks = forward_[output].remarks};
    positions_.clear();
    for (const StepId id : std::views::reverse(cone_)) {
      if (sensitivities_[id] != zero_) {
        pass_back(id, result);
      }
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

  void pass_back(StepId id, Unrolled::Output& result) {
    const Step& step = program_.steps()[id];
    const NodeId sensitivity = sensitivities_[id];
    // What is not chosen may have no value. Any other 0·∞ may as well make the row irregular.
    const Op product = is_chosen_[id] ? Op::multiply_or_zero : Op::multiply;
    if (step.op == Op::deviation) {
      add_component(program_.graph().leaf_of(step),
                    graph_.apply(product, sensitivity, operand(step, 0).value), result);
    } else if (step.op == Op::input && !varying_.contains(step.index)) {
      for (const Component& brought : fixed_[step.index].components) {
        add_component(brought.leaf,
                      graph_.apply(product, sensitivity, graph_.constant(brought.value)), result);
      }
    }
    for (std::size_t k = 0; k < step.operand_count; ++k) {
      const StepId below = program_.operands(step)[k];
      if (follows(step, k) && program_.steps()[below].op != Op::constant) {
        const NodeId term = step.op == Op::select
                                ? graph_.pick(operand(step, 0).value, k - 1, sensitivity, zero_)
                                : graph_.apply(product, sensitivity, partial(id, k));
        is_chosen_[below] = is_chosen_[below] || is_chosen_[id] || step.op == Op::select;
        sensitivities_[below] = graph_.apply(Op::add, sensitivities_[below], term);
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
  std::unordered_map<StepId, NodeId> unfolded_;

  // Of the backward pass that is being written.
  std::vector<StepId> cone_;
  std::vector<NodeId> sensitivities_;
  /// Whether a step is reached through a choice.
  std::vector<bool> is_chosen_;
  std::map<std::string_view, std::size_t> positions_;
};

}  // namespace

Unrolled unroll(const Program& program, std::span<const NodeId> varying,
                std::span<const Estimate> fixed, std::span<const NodeId> outputs) {
  return Unroller(program, fixed).run(varying, outputs);
}

}  // namespace leafwise
