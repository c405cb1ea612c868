#include "framework/measure/measurement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/text/number.hpp"
#include "framework/gum/combine.hpp"
#include "framework/gum/correlation_matrix.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise {
namespace {

bool is_not_finite(const Component& component) {
  return !std::isfinite(component.value);
}

/// Drops the leaves that cancel, and what rounding has left of them.
void drop_cancelled(std::vector<Component>& components) {
  double largest = 0;
  for (const Component& component : components) {
    largest = std::max(largest, std::abs(component.value));
  }
  std::erase_if(components, [&](const Component& component) {
    return has_cancelled(component.value, largest);
  });
}

/// What arrives from one host by two routes cancels only if both bring the same sample.
void check_in_step(const Estimate& input, Estimate& estimate) {
  for (const Origin& origin : input.origins) {
    const auto other = std::ranges::lower_bound(estimate.origins, origin.host, {}, &Origin::host);
    const bool has_warned =
        std::ranges::count(estimate.warnings, warning_code::out_of_step, &Warning::code) > 0;
    if (other != estimate.origins.end() && other->run == origin.run &&
        other->sample != origin.sample && !has_warned) {
      estimate.warn({warning_code::out_of_step,
                     fmt::format("it has different samples of the host {} by two routes, so their "
                                 "readings and noise are not the same; let every host on the way "
                                 "sample at least as often as that one",
                                 origin.host)});
    }
  }
}

void take_note(const Note& note, Estimate& estimate) {
  switch (note.kind) {
    case Note::Kind::status:
      estimate.degrade(note.status, note.text);
      break;
    case Note::Kind::warning:
      estimate.warn({note.code, note.text});
      break;
    case Note::Kind::channel:
      estimate.channels.push_back(note.text);
      break;
    case Note::Kind::linearised:
      estimate.linearised = true;
  }
}

}  // namespace

Measurement::Measurement(std::shared_ptr<const Graph> graph, std::span<const NodeId> outputs)
    : program_(std::make_unique<Program>(std::move(graph), outputs)),
      evaluator_(*program_, 1),
      gradient_(*program_),
      inputs_(program_->graph().input_count()),
      is_uncertain_(program_->steps().size()),
      spreads_(program_->steps().size()),
      position_of_leaf_(program_->leaves().size()) {}

void Measurement::set(NodeId input, Estimate reading) {
  inputs_[program_->graph().node(input).index] = std::move(reading);
}

void Measurement::evaluate(Time time, History& history) {
  history.begin_sample(time);
  const auto steps = program_->steps();
  StepId done = 0;
  for (StepId id = 0; id < steps.size(); ++id) {
    if (steps[id].op != Op::input) {
      continue;
    }
    Estimate& input = inputs_[steps[id].index];
    if (const Window* window = program_->graph().window_of(steps[id])) {
      evaluator_.forward(1, std::exchange(done, id), id);
      Estimate source;
      if (history.needs_source(*window)) {
        source = estimate_step(program_->operands(id)[0]);
        source.linearised = source.linearised || !cone_is_linear();
        // A later step may undo the curve, so only a result warns of it.
        source.departure = nonlinearity(source).value_or(Nonlinearity()).departure;
      }
      input = history.advance(*window, source);
    }
    *evaluator_.value(id) = input.has_value() ? input.value : no_value;
  }
  evaluator_.forward(1, done, steps.size());
}

Estimate Measurement::estimate(NodeId output) {
  Estimate estimate = estimate_step(program_->step_of(output));
  if (const auto found = nonlinearity(estimate)) {
    estimate.warn({warning_code::nonlinear, found->cause + "; compare with " + monte_carlo_});
  }
  return estimate;
}

std::optional<Nonlinearity> Measurement::nonlinearity(const Estimate& estimate) {
  if (!estimate.has_value()) {
    return std::nullopt;
  }
  const double bound = bound_remainder(*program_, evaluator_, gradient_, cone_, inputs_, spreads_);
  if (bound == 0 || is_negligible_remainder(bound, combine(estimate.components).u)) {
    return std::nullopt;
  }
  return find_nonlinearity(take_snapshot(*program_, evaluator_, cone_, inputs_));
}

std::vector<ComponentPart> Measurement::parts() const {
  std::vector<ComponentPart> found;
  for (const StepId id : cone_) {
    const Step& step = program_->steps()[id];
    const double sensitivity = gradient_.sensitivity(id);
    if (sensitivity == 0 || !std::isfinite(sensitivity)) {
      continue;
    }
    if (step.op == Op::input) {
      for (const ComponentPart& part : inputs_[step.index].parts) {
        found.emplace_back(part).value *= sensitivity;
      }
    } else if (has_parts(step)) {
      const auto operand = [&](std::size_t k) {
        return *evaluator_.value(program_->operands(step)[k]);
      };
      const LeafPtr& leaf = program_->graph().leaf_of(step);
      found.push_back(operand(2) > 0 ? ComponentPart{leaf, ComponentPart::Kind::on_range,
                                                     operand(2), sensitivity * operand(0)}
                                     : part_of_reading(leaf, operand(1), sensitivity));
    }
  }
  return found;
}

double Measurement::value(NodeId node) const {
  return program_->needs(node) ? *evaluator_.value(program_->step_of(node)) : no_value;
}

Snapshot Measurement::snapshot(NodeId output) {
  evaluator_.find_cone(program_->step_of(output), cone_);
  return take_snapshot(*program_, evaluator_, cone_, inputs_);
}

Estimate Measurement::estimate_step(StepId step) {
  evaluator_.find_cone(step, cone_);
  Estimate estimate = follow_cone();
  if (!estimate.has_value()) {
    return estimate;
  }
  disagreement_.clear();
  gradient_.take_slopes(evaluator_, cone_);
  std::vector<Component> found = components(cone_);
  if (!disagreement_.empty()) {
    estimate.degrade(Status::invalid, disagreement_);
    return estimate;
  }
  if (std::ranges::any_of(found, is_not_finite)) {
    flatten_exact_singularities();
    found = components(cone_);
  }
  if (const auto bad = std::ranges::find_if(found, is_not_finite); bad != found.end()) {
    estimate.degrade(Status::invalid, explain_no_component(*bad->leaf));
    return estimate;
  }
  take_steeper_sides(found);
  drop_cancelled(found);
  // A tare or a mean can bring together ranges that the check at assembly saw only apart.
  if (const auto impossible = impossibly_correlated(leaves_of(found)); !impossible.empty()) {
    estimate.degrade(Status::invalid, explain_impossible(impossible));
    return estimate;
  }
  estimate.value = *evaluator_.value(step);
  estimate.components = std::move(found);
  estimate.parts = parts();
  return estimate;
}

/// Everything but the numbers: the status, warnings and channels.
Estimate Measurement::follow_cone() const {
  Estimate estimate;
  Estimate noted;
  for (const StepId id : cone_) {
    const Step& step = program_->steps()[id];
    const auto operands = program_->operands(step);
    const auto is_finite = [&](StepId other) { return std::isfinite(*evaluator_.value(other)); };
    if (step.op == Op::input) {
      check_in_step(inputs_[step.index], estimate);
      estimate.inherit(inputs_[step.index]);
    } else if (step.op == Op::note && *evaluator_.value(operands[1]) != 0) {
      take_note(program_->graph().note_of(step), noted);
    } else if (!is_finite(id) && std::ranges::all_of(operands, is_finite)) {
      estimate.degrade(Status::invalid, explain_not_finite(id));
    }
  }
  std::ranges::sort(noted.channels);
  estimate.inherit(noted);
  if (estimate.has_value() && !std::isfinite(*evaluator_.value(cone_.back()))) {
    estimate.degrade(Status::invalid, "a reading is not a finite number");
  }
  return estimate;
}

std::string Measurement::explain_not_finite(StepId id) const {
  const Step& step = program_->steps()[id];
  if (step.op == Op::call) {
    const std::string failure = evaluator_.failure(id);
    return fmt::format("{} {}", program_->graph().kernel_of(step)->name(),
                       failure.empty()
                           ? "has no finite value here; check that it is used within its range"
                           : "failed: " + failure);
  }
  std::string arguments;
  for (const StepId operand :
       program_->operands(step).first(step.op == Op::input ? 0 : step.operand_count)) {
    arguments += (arguments.empty() ? " of " : " and ") + text::show(*evaluator_.value(operand));
  }
  const bool by_zero = step.op == Op::divide && *evaluator_.value(program_->operands(step)[1]) == 0;
  return by_zero ? "a division by zero"
                 : fmt::format("{}{} has no finite value", describe(step.op), arguments);
}

std::string Measurement::explain_no_component(const Leaf& leaf) const {
  const auto is_bad = [&](StepId id) { return !std::isfinite(*evaluator_.value(id)); };
  for (const StepId id : cone_) {
    const Step& step = program_->steps()[id];
    if (step.op == Op::deviation && is_bad(program_->operands(step)[0])) {
      StepId origin = id;
      for (auto operands = program_->operands(step);
           program_->steps()[origin].op != Op::input && std::ranges::any_of(operands, is_bad);
           operands = program_->operands(origin)) {
        origin = *std::ranges::find_if(operands, is_bad);
      }
      return fmt::format("the size of {} is not known: {}", program_->graph().leaf_of(step)->label,
                         explain_not_finite(origin));
    }
  }
  return fmt::format("there is no first-order uncertainty, since the slope for {} is not finite",
                     leaf.label);
}

bool Measurement::cone_is_linear() {
  for (const StepId id : cone_) {
    const Step& step = program_->steps()[id];
    const auto operands = program_->operands(step);
    std::size_t uncertain = 0;
    for (std::size_t k = 0; k < operands.size(); ++k) {
      uncertain += evaluator_.follows(id, k) && is_uncertain_[operands[k]] ? 1 : 0;
    }
    is_uncertain_[id] = uncertain > 0 || step.op == Op::deviation ||
                        (step.op == Op::input && !inputs_[step.index].components.empty());
    const bool adds = step.op == Op::add || step.op == Op::subtract || step.op == Op::negate ||
                      step.op == Op::select || step.op == Op::note;
    const bool scales = (step.op == Op::multiply && uncertain == 1) ||
                        (step.op == Op::divide && !is_uncertain_[operands[1]]);
    if (uncertain > 0 && !adds && !scales) {
      return false;
    }
  }
  return true;
}

std::vector<Component> Measurement::components(std::span<const StepId> cone) {
  gradient_.pass_back(cone);
  std::vector<Component> found;
  std::vector<std::uint32_t> numbers;
  std::vector<Component> brought;
  for (const StepId id : cone) {
    const Step& step = program_->steps()[id];
    if (step.op == Op::input) {
      for (const auto& [leaf, value, standard] : inputs_[step.index].components) {
        brought.push_back({leaf, multiply_or_zero(gradient_.sensitivity(id), value), standard});
      }
    } else if (step.op == Op::deviation) {
      const Component component{program_->graph().leaf_of(step), gradient_.component(step.leaf),
                                std::abs(*evaluator_.value(program_->operands(step)[0]))};
      std::size_t& position = position_of_leaf_[step.leaf];
      if (position >= found.size() || numbers[position] != step.leaf) {
        position = found.size();
        found.push_back(component);
        numbers.push_back(step.leaf);
      } else if (component.leaf->bound_factor > found[position].leaf->bound_factor) {
        found[position] = component;
      }
    }
  }
  if (brought.empty()) {
    return found;
  }
  found.insert(found.end(), brought.begin(), brought.end());
  disagreement_ = find_disagreement(found);
  return merge(found);
}

/// sqrt(x − x) has an infinite slope, but nothing to apply it to. Backward, the infinities meet
/// only after they have been multiplied in, and do not cancel.
void Measurement::flatten_exact_singularities() {
  std::vector<StepId> below;
  for (const StepId id : cone_) {
    const Step& step = program_->steps()[id];
    for (std::size_t k = 0; k < step.operand_count; ++k) {
      if (carries_error(step, k) && !std::isfinite(gradient_.slope(step, k))) {
        evaluator_.find_cone(program_->operands(step)[k], below);
        const auto is_zero = [](const Component& component) { return component.value == 0; };
        if (std::ranges::all_of(components(below), is_zero)) {
          gradient_.slope(step, k) = 0;
        }
      }
    }
  }
}

/// At each kink, keeps the side that gives this result the greater u.
void Measurement::take_steeper_sides(std::vector<Component>& best) {
  double best_u = no_value;
  for (const StepId id : cone_) {
    const Step& step = program_->steps()[id];
    auto other = has_kink(step.op) ? other_side(step.op, evaluator_.evaluated(id)) : std::nullopt;
    if (!other) {
      continue;
    }
    const auto turn = [&, &side = *other] {
      for (std::size_t k = 0; k < step.operand_count; ++k) {
        std::swap(gradient_.slope(step, k), k == 0 ? side.a : side.b);
      }
    };
    turn();
    std::vector<Component> found = components(cone_);
    best_u = std::isnan(best_u) ? combine(best).u : best_u;
    if (const double u = std::ranges::any_of(found, is_not_finite) ? 0 : combine(found).u;
        u > best_u) {
      best = std::move(found);
      best_u = u;
    } else {
      turn();
      gradient_.pass_back(cone_);
    }
  }
}

}  // namespace leafwise
