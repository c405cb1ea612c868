#include "framework/measure/block_measurement.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "common/lists.hpp"
#include "framework/gum/combine.hpp"
#include "framework/gum/correlation_matrix.hpp"
#include "framework/gum/unknown_correlation.hpp"
#include "framework/measure/unrolled.hpp"

namespace leafwise {
namespace {

constexpr std::size_t most_known_budgets = 64;

}  // namespace

/// What follows from which leaves reach a result. That seldom changes from one row to the next.
struct BlockMeasurement::Budget {
  explicit Budget(const std::vector<LeafPtr>& leaves)
      : combiner(leaves), unknown(leaves), is_possible(impossibly_correlated(leaves).empty()) {
    for (const LeafPtr& leaf : leaves) {
      components.push_back({leaf});
    }
  }

  Combiner combiner;
  UnknownCorrelations unknown;
  bool is_possible;
  std::vector<Component> components;
};

struct BlockMeasurement::Output {
  const double* value = nullptr;
  const double* u = nullptr;
  const double* remarks = nullptr;
  bool is_ambiguous = false;
  /// Whether u and the warnings depend on more than the sum of squares.
  bool is_interrelated = false;

  /// These are empty where the components are not needed.
  std::vector<LeafPtr> leaves;
  std::vector<const double*> columns;

  std::map<std::vector<std::size_t>, Budget> budgets;
  Budget* budget = nullptr;
  /// The leaves of that budget, and of the row at hand with its components.
  std::vector<std::size_t> known;
  std::vector<std::size_t> reaching;
  std::vector<double> components;

  Budget& budget_of(std::size_t row) {
    double largest = 0;
    for (const double* column : columns) {
      largest = std::max(largest, std::abs(column[row]));
    }
    reaching.clear();
    components.clear();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (!has_cancelled(columns[i][row], largest)) {
        reaching.push_back(i);
        components.push_back(columns[i][row]);
      }
    }
    if (budget == nullptr || reaching != known) {
      known = reaching;
      budget = &look_up();
    }
    for (std::size_t i = 0; i < components.size(); ++i) {
      budget->components[i].value = components[i];
    }
    return *budget;
  }

  Budget& look_up() {
    if (const auto found = budgets.find(reaching); found != budgets.end()) {
      return found->second;
    }
    if (budgets.size() == most_known_budgets) {
      budgets.clear();
    }
    const auto chosen = transformed(reaching, [&](std::size_t i) { return leaves[i]; });
    return budgets.try_emplace(reaching, chosen).first->second;
  }
};

BlockMeasurement::BlockMeasurement(const Measurement& measurement, std::span<const NodeId> varying,
                                   std::span<const NodeId> outputs, Detail detail,
                                   std::size_t capacity)
    : detail_(detail), outputs_(outputs.size()) {
  Unrolled unrolled = unroll(measurement.program(), varying, measurement.inputs(), outputs);
  std::vector<NodeId> wanted;
  for (std::size_t i = 0; i < outputs_.size(); ++i) {
    Unrolled::Output& nodes = unrolled.outputs[i];
    Output& output = outputs_[i];
    output.is_ambiguous = nodes.is_ambiguous;
    output.is_interrelated =
        !correlated_pairs(nodes.leaves).empty() || !UnknownCorrelations(nodes.leaves).empty();
    if (output.is_interrelated || detail >= Detail::components) {
      output.leaves = std::move(nodes.leaves);
    } else {
      nodes.components.clear();
    }
    nodes.remarks = detail >= Detail::remarks ? nodes.remarks : nodes.u;
    wanted.insert(wanted.end(), {nodes.value, nodes.u, nodes.remarks});
    wanted.insert(wanted.end(), nodes.components.begin(), nodes.components.end());
  }

  program_ = std::make_unique<const Program>(unrolled.graph, wanted);
  capacity_ = capacity > 0 ? capacity : Evaluator::good_capacity(*program_);
  evaluator_ =
      std::make_unique<Evaluator>(*program_, capacity_, Evaluator::Keeps::inputs_and_outputs);
  const auto column = [&](NodeId node) {
    return program_->needs(node) ? evaluator_->value(program_->step_of(node)) : nullptr;
  };
  std::ranges::transform(unrolled.inputs, std::back_inserter(inputs_), column);
  for (std::size_t i = 0; i < outputs_.size(); ++i) {
    const Unrolled::Output& nodes = unrolled.outputs[i];
    Output& output = outputs_[i];
    output.value = column(nodes.value);
    output.u = column(nodes.u);
    output.remarks = column(nodes.remarks);
    std::ranges::transform(nodes.components, std::back_inserter(output.columns), column);
  }
}

BlockMeasurement::~BlockMeasurement() = default;

const double* BlockMeasurement::values(std::size_t output) const {
  return outputs_[output].value;
}

const double* BlockMeasurement::uncertainties(std::size_t output) const {
  return outputs_[output].u;
}

std::optional<Figures> BlockMeasurement::figures(std::size_t output, std::size_t row) {
  Output& columns = outputs_[output];
  if (std::isnan(columns.u[row]) || columns.is_ambiguous) {
    return std::nullopt;
  }
  const auto remarks = static_cast<unsigned>(std::bit_cast<std::uint64_t>(columns.remarks[row]));
  Figures figures{.value = columns.value[row],
                  .u = columns.u[row],
                  .status = (remarks & out_of_range_bit) != 0 ? Status::out_of_range : Status::good,
                  .warnings = remarks & ~out_of_range_bit};
  if (!columns.is_interrelated && detail_ < Detail::components) {
    return figures;
  }
  Budget& budget = columns.budget_of(row);
  if (!columns.is_interrelated && detail_ < Detail::dof_and_worst_case) {
    return figures;
  }
  const Combination& combined = budget.combiner.combine(columns.components);
  // Where correlations cancel nearly all, the rest depends on the order of the sums.
  if (!budget.is_possible || combined.u < figures.u / 30) {
    return std::nullopt;
  }
  figures.u = columns.is_interrelated ? combined.u : figures.u;
  figures.dof = combined.dof;
  figures.worst_case = combined.worst_case;
  if (!combined.approximate.empty()) {
    figures.warnings |= warning_code::bit_of(warning_code::dof_approximate);
  }
  if (!budget.unknown.of_copies(columns.components).leaves.empty() ||
      !budget.unknown.of_tares(columns.components).leaves.empty()) {
    figures.warnings |= warning_code::bit_of(warning_code::correlation_unknown);
  }
  return figures;
}

std::span<const Component> BlockMeasurement::components(std::size_t output) const {
  const Budget* budget = outputs_[output].budget;
  return budget != nullptr ? budget->components : std::span<const Component>();
}

}  // namespace leafwise
