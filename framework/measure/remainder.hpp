#pragma once

// A bound on how far a result can lie from its linear approximation, with all leaves anywhere
// within their reach. It is cheap, and settles for nearly every sample that nonlinearity.hpp need
// not look.
//
// Each step x = f(a, b) has a local remainder ρ: what it adds to its own linear approximation. The
// result's remainder is exactly Σ (∂y/∂x)·ρ over the steps. With Δ for how far a value can move,
//
//     Δx ≤ |∂f/∂a|·Δa + |∂f/∂b|·Δb + |ρ|
//     |ρ| = 0                            for a sum
//     |ρ| ≤ Δa·Δb                        for a product
//     |ρ| ≤ Δx·Δb / (|b| − Δb)           for a quotient, with the linear part of Δx
//
// Any other function is tried at the corners of its arguments' reach, and at points inside them.
// The bound ignores that errors cancel, so it may be far too large.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "framework/gum/distribution.hpp"
#include "framework/measure/estimate.hpp"
#include "framework/program/chain_rule.hpp"

namespace leafwise {

/// In standard uncertainties: a leaf's limit, or else about its expanded uncertainty for 95 %.
inline double reach_of(const Leaf& leaf) {
  if (leaf.distribution != Distribution::normal) {
    return half_width_factor(leaf.distribution);
  }
  // Within 3 % of Student's quantile, which takes a microsecond.
  const double x = 1 / leaf.dof;
  return 2 + (x * (2.4 + (x * (2.8 + (5.5 * x * x)))));
}

/// Whether a result with that bound is as good as linear. A bound that is NaN says no.
inline bool is_negligible_remainder(double bound, double u) {
  return bound <= u / 2;
}

/// Δ and |ρ|.
template <class Number>
struct StepSpread {
  Number reach;
  Number remainder;
};

/// `Arithmetic` works on the numbers of one row, or on the nodes that are written out for a block.
template <class Arithmetic>
class RemainderBound {
 public:
  using Number = typename Arithmetic::Number;
  using Spread = StepSpread<Number>;

  RemainderBound(const Program& program, Arithmetic& arithmetic)
      : program_(program), a_(arithmetic), zero_(a_.constant(0)) {}

  /// `spreads` has an entry for each step, and those of its operands are filled.
  Spread of_step(StepId id, std::span<const Spread> spreads) {
    const Step& step = program_.steps()[id];
    const auto operands = program_.operands(step);
    const auto reach = [&](std::size_t k) { return spreads[operands[k]].reach; };
    switch (step.op) {
      case Op::constant:
        return {zero_, zero_};
      case Op::input:
        return of_input(a_.input(step));
      case Op::deviation:
        return {times(abs(a_.value(operands[0])),
                      a_.constant(reach_of(*program_.graph().leaf_of(step)))),
                zero_};
      case Op::select:
        return {a_.chosen(id, reach), zero_};
      case Op::note:
      case Op::negate:
        return {reach(0), zero_};
      case Op::add:
      case Op::subtract:
        return {add(reach(0), reach(1)), zero_};
      default:
        return of_function(id, spreads);
    }
  }

  /// The step's share in the bound. A corner counts tenfold, as even a slight one is to be found.
  Number share(StepId id, Number sensitivity, Number remainder) {
    return times(abs(a_.apply(Op::multiply_or_zero, sensitivity, remainder)),
                 a_.constant(has_corner(program_.steps()[id].op) ? 10 : 1));
  }

 private:
  /// Trying a function of more would cost as much as the search itself.
  static constexpr std::size_t most_arguments = 16;

  Number add(Number x, Number y) { return a_.apply(Op::add, x, y); }
  Number times(Number x, Number y) { return a_.apply(Op::multiply, x, y); }
  Number abs(Number x) { return a_.apply(Op::abs, x); }

  Spread of_input(const Estimate& input) {
    double reach = input.departure;
    for (const Component& component : input.components) {
      reach += std::abs(component.value) * reach_of(*component.leaf);
    }
    return {a_.constant(reach), a_.constant(input.departure)};
  }

  Spread of_function(StepId id, std::span<const Spread> spreads) {
    const Step& step = program_.steps()[id];
    const auto operands = program_.operands(step);
    const auto reach = [&](std::size_t k) { return spreads[operands[k]].reach; };
    uncertain_.clear();
    Number linear = zero_;
    for (std::size_t k = 0; k < operands.size(); ++k) {
      if (reach(k) != zero_) {
        uncertain_.push_back(k);
        linear = add(linear, times(abs(a_.slope(id, k)), reach(k)));
      }
    }
    Number remainder = zero_;
    if (uncertain_.empty() || (step.op == Op::divide && reach(1) == zero_)) {
      return {linear, zero_};
    }
    if (step.op == Op::multiply) {
      remainder = times(reach(0), reach(1));
    } else if (step.op == Op::divide) {
      const Number room = a_.apply(Op::subtract, abs(a_.value(operands[1])), reach(1));
      remainder = a_.apply(Op::divide, times(linear, reach(1)), a_.apply(Op::max, room, zero_));
    } else {
      remainder = uncertain_.size() > most_arguments
                      ? a_.constant(std::numeric_limits<double>::infinity())
                      : tried_remainder(id, spreads);
    }
    return {add(linear, remainder), remainder};
  }

  Number tried_remainder(StepId id, std::span<const Spread> spreads) {
    // The golden section, so that no periodic function comes round at both distances.
    constexpr std::array fractions{1.0, -1.0, 0.618, -0.618};
    const auto operands = program_.operands(id);
    const std::size_t tries = has_corner(program_.steps()[id].op) ? 2 : fractions.size();
    Number greatest = zero_;
    for (const std::size_t turned : uncertain_) {
      for (const double fraction : std::span(fractions).first(tries)) {
        moved_.clear();
        for (const StepId operand : operands) {
          moved_.push_back(a_.value(operand));
        }
        Number linear = a_.value(id);
        for (const std::size_t k : uncertain_) {
          const bool turns = k == turned && k != uncertain_.front();
          const Number move =
              times(spreads[operands[k]].reach, a_.constant(turns ? -fraction : fraction));
          moved_[k] = add(moved_[k], move);
          linear = add(linear, times(a_.slope(id, k), move));
        }
        const Number off = a_.apply(Op::subtract, a_.evaluate(id, moved_), linear);
        // Op::max keeps a NaN on either side.
        greatest = a_.apply(Op::max, greatest, abs(off));
      }
    }
    // Beyond two arguments, these are only some of the corners.
    return times(greatest, a_.constant(std::max(1.0, static_cast<double>(uncertain_.size()) - 1)));
  }

  const Program& program_;
  Arithmetic& a_;
  Number zero_;
  std::vector<std::size_t> uncertain_;
  std::vector<Number> moved_;
};

/// For the result at the end of the cone, in row 0 of the evaluator. The gradient has its last
/// pass. `spreads` is scratch, with an entry for each step.
double bound_remainder(const Program& program, const Evaluator& evaluator, Gradient& gradient,
                       std::span<const StepId> cone, std::span<const Estimate> inputs,
                       std::span<StepSpread<double>> spreads);

}  // namespace leafwise
