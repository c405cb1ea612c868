#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "common/text/time.hpp"
#include "framework/measure/estimate.hpp"
#include "framework/measure/history.hpp"
#include "framework/measure/nonlinearity.hpp"
#include "framework/measure/remainder.hpp"

namespace leafwise {

/// Runs a graph on one sample at a time, and says what that sample gives at each output.
class Measurement {
 public:
  Measurement(std::shared_ptr<const Graph> graph, std::span<const NodeId> outputs);

  /// What its warning calls a Monte Carlo run, such as the option that starts one.
  void call_monte_carlo(std::string name) { monte_carlo_ = std::move(name); }

  /// Holds until it is set again.
  void set(NodeId input, Estimate reading);
  void set(NodeId input, double value) { set(input, Estimate{.value = value}); }

  /// The forward pass. It stops at each mean or first value to feed it.
  void evaluate(Time time, History& history);

  /// For an output, after evaluate().
  Estimate estimate(NodeId output);
  Snapshot snapshot(NodeId output);

  /// After evaluate(); no_value for a node that no output needs.
  [[nodiscard]] double value(NodeId node) const;

  [[nodiscard]] const Program& program() const { return *program_; }
  /// As they were in the last sample, in the graph's order.
  [[nodiscard]] std::span<const Estimate> inputs() const { return inputs_; }

 private:
  /// Without the search for nonlinearity.
  Estimate estimate_step(StepId step);
  /// Of the last estimate.
  std::optional<Nonlinearity> nonlinearity(const Estimate& estimate);
  [[nodiscard]] std::vector<ComponentPart> parts() const;
  [[nodiscard]] Estimate follow_cone() const;
  [[nodiscard]] std::string explain_not_finite(StepId id) const;
  [[nodiscard]] std::string explain_no_component(const Leaf& leaf) const;
  bool cone_is_linear();

  std::vector<Component> components(std::span<const StepId> cone);
  void flatten_exact_singularities();
  void take_steeper_sides(std::vector<Component>& best);

  /// On the heap, since the evaluator points to it.
  std::unique_ptr<const Program> program_;
  Evaluator evaluator_;
  Gradient gradient_;
  std::vector<Estimate> inputs_;
  std::string monte_carlo_ = "Monte Carlo";

  // Scratch, with an entry for each step or leaf.
  std::string disagreement_;
  std::vector<StepId> cone_;
  std::vector<bool> is_uncertain_;
  std::vector<StepSpread<double>> spreads_;
  std::vector<std::size_t> position_of_leaf_;
};

}  // namespace leafwise
