#include "leafwise/tree.hpp"

#include <array>
#include <cmath>
#include <map>
#include <unordered_map>

#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/expression/compiler.hpp"
#include "framework/gum/combine.hpp"
#include "framework/gum/correlation_matrix.hpp"
#include "framework/measure/measurement.hpp"
#include "framework/measure/result.hpp"

namespace leafwise {
namespace detail {

class TreeState {
 public:
  struct Named {
    std::string name;
    Value value;
  };

  /// What a module gives, kept until the tree changes.
  struct Answer {
    Estimate estimate;
    std::unordered_map<std::string_view, double> components;
  };

  Graph& graph() { return *graph_; }
  [[nodiscard]] const Scope& scope() const { return scope_; }
  [[nodiscard]] const Named& module(std::size_t index) const { return modules_[index]; }

  std::size_t add(const std::string& name, const Value& value, std::shared_ptr<Leaf> leaf = {}) {
    scope_.define(name, value, Scope::Over::nothing);
    if (leaf) {
      leaves_[name] = std::move(leaf);
    }
    modules_.push_back({name, with_notes(*graph_, value)});
    measurement_.reset();
    return modules_.size() - 1;
  }

  [[nodiscard]] Leaf& leaf(const std::string& label) const {
    const auto found = leaves_.find(label);
    if (found == leaves_.end()) {
      refuse("there is no leaf {}; name a quantity that has a size", text::quote(label));
    }
    return *found->second;
  }

  /// For changing it, so every answer is dropped.
  Leaf& edit_leaf(const std::string& label) {
    answers_.clear();
    measurement_.reset();
    return leaf(label);
  }

  const Answer& answer(std::size_t index) {
    if (!answers_.contains(index)) {
      Answer found{measurement().estimate(modules_[index].value.node)};
      for (const Component& component : found.estimate.components) {
        found.components[component.leaf->label] = component.value;
      }
      answers_.emplace(index, std::move(found));
    }
    return answers_.at(index);
  }

 private:
  Measurement& measurement() {
    if (!measurement_) {
      const auto outputs = transformed(modules_, [](const Named& one) { return one.value.node; });
      auto compiled = std::make_unique<Measurement>(graph_, outputs);
      if (const auto bad = impossibly_correlated(compiled->program().leaves()); !bad.empty()) {
        throw Refusal(explain_impossible(bad));
      }
      History none;
      compiled->evaluate({}, none);
      measurement_ = std::move(compiled);
    }
    return *measurement_;
  }

  std::shared_ptr<Graph> graph_ = std::make_shared<Graph>();
  Scope scope_;
  std::vector<Named> modules_;
  std::unordered_map<std::string, std::shared_ptr<Leaf>> leaves_;
  std::unique_ptr<Measurement> measurement_;
  std::map<std::size_t, Answer> answers_;
};

}  // namespace detail

namespace {

NodeId finite_constant(Graph& graph, const std::string& name, double value) {
  if (!std::isfinite(value)) {
    refuse("the value of {} is {}; give a finite number", text::quote(name), value);
  }
  return graph.constant(value);
}

}  // namespace

Module::Module(std::shared_ptr<detail::TreeState> tree, std::size_t index)
    : tree_(std::move(tree)), index_(index) {}

double Module::value() const {
  return tree_->answer(index_).estimate.value;
}

double Module::uncertainty(std::string_view label) const {
  const Leaf& leaf = tree_->leaf(std::string(label));
  const auto& [estimate, components] = tree_->answer(index_);
  if (!estimate.has_value()) {
    return no_value;
  }
  const auto found = components.find(leaf.label);
  return found == components.end() ? 0 : found->second;
}

Result Module::result(const Coverage& coverage) const {
  check(coverage);
  const auto& [name, value] = tree_->module(index_);
  return make_result(name, value.unit.name, tree_->answer(index_).estimate, coverage);
}

double Module::correlation(const Module& other) const {
  if (tree_ != other.tree_) {
    refuse("the modules belong to different trees; build both in one");
  }
  const Estimate& a = tree_->answer(index_).estimate;
  const Estimate& b = tree_->answer(other.index_).estimate;
  if (!a.has_value() || !b.has_value()) {
    return no_value;
  }
  const std::array<std::span<const Component>, 2> both{a.components, b.components};
  const auto pairs = result_correlations(both);
  return pairs.empty() ? 0 : pairs.front().r;
}

Tree::Tree() : state_(std::make_shared<detail::TreeState>()) {}

Module Tree::quantity(const std::string& name, double value, const std::string& unit) {
  const NodeId node = finite_constant(state_->graph(), name, value);
  return {state_, state_->add(name, declare(node, parse_unit(unit)))};
}

Module Tree::quantity(const std::string& name, double value, const std::string& unit,
                      const Size& size) {
  Graph& graph = state_->graph();
  const auto leaf = make_leaf(name, Identity::global(name), size);
  leaf->estimate = value;
  leaf->unit = unit;
  const NodeId estimate = finite_constant(graph, name, value);
  const NodeId node =
      graph.apply(Op::add, estimate, graph.deviation(leaf, graph.constant(size.u())));
  return {state_, state_->add(name, declare(node, parse_unit(unit)), leaf)};
}

Module Tree::measurand(const std::string& name, std::string_view expression,
                       const std::string& unit) {
  Graph& graph = state_->graph();
  const Unit shown = parse_unit(unit);
  return {state_, state_->add(name, state_->scope().compile(graph, Expression(expression),
                                                            unit.empty() ? nullptr : &shown))};
}

void Tree::correlate(const std::string& label, const std::string& other, double r) {
  Leaf& a = state_->edit_leaf(label);
  Leaf& b = state_->edit_leaf(other);
  if (&a == &b) {
    refuse("{} cannot be correlated with itself; name two leaves", text::quote(label));
  }
  // On copies, so that a refusal changes nothing.
  Leaf new_a = a;
  Leaf new_b = b;
  std::erase_if(new_a.correlations, [&](const auto& one) { return one.identity == b.identity; });
  std::erase_if(new_b.correlations, [&](const auto& one) { return one.identity == a.identity; });
  leafwise::correlate(new_a, new_b, r);
  a = std::move(new_a);
  b = std::move(new_b);
}

void Tree::ensemble(const std::vector<std::string>& labels) {
  make_ensemble(transformed(labels, [&](const auto& label) { return &state_->edit_leaf(label); }));
}

}  // namespace leafwise
