#include "framework/measure/block_measurement.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "common/lists.hpp"
#include "framework/gum/combine.hpp"
#include "framework/gum/correlation_matrix.hpp"
#include "framework/gum/unknown_correlation.hpp"
#include "framework/measure/remainder.hpp"
#include "framework/measure/unrolled.hpp"

namespace leafwise {
namespace {

constexpr std::size_t most_known_budgets = 64;

/// The components of the copies of each error, and the sensitivities to each leaf's ranges.
std::vector<std::vector<NodeId>> related_nodes(const Unrolled::Output& nodes) {
  std::vector<std::vector<NodeId>> sets;
  for (const auto& positions : UnknownCorrelations(nodes.leaves).related()) {
    sets.push_back(transformed(positions, [&](std::size_t i) { return nodes.components[i]; }));
  }
  std::map<Identity, std::vector<NodeId>> on_ranges;
  for (const Unrolled::Part& part : nodes.parts) {
    if (part.range > 0) {
      on_ranges[part.leaf->identity].push_back(part.sensitivity);
    }
  }
  for (auto& [leaf, set] : on_ranges) {
    if (set.size() > 1) {
      sets.push_back(std::move(set));
    }
  }
  return sets;
}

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
  const double* remainder = nullptr;
  bool is_ambiguous = false;
  bool is_correlated = false;
  /// Sets of columns. Where two in one set are not 0, a correlation may be unknown.
  std::vector<std::vector<const double*>> related;

  /// These are empty where the components are not needed.
  std::vector<LeafPtr> leaves;
  std::vector<const double*> columns;

  struct PartColumns {
    LeafPtr leaf;
    double range;
    const double* sensitivity;
    const double* size;
  };
  std::vector<PartColumns> part_columns;

  std::map<std::vector<std::size_t>, Budget> budgets;
  Budget* budget = nullptr;
  /// The leaves of that budget, and of the row at hand with its components.
  std::vector<std::size_t> known;
  std::vector<std::size_t> reaching;
  std::vector<double> components;
  std::vector<ComponentPart> parts;

  /// Whether u and the warnings depend on more than the sum of squares.
  [[nodiscard]] bool is_interrelated(std::size_t row) const {
    return is_correlated || std::ranges::any_of(related, [&](const auto& set) {
             return std::ranges::count_if(set, [&](const double* c) { return c[row] != 0; }) > 1;
           });
  }

  void take_parts(std::size_t row) {
    parts.clear();
    for (const auto& [leaf, range, sensitivity, size] : part_columns) {
      if (sensitivity[row] != 0) {
        parts.push_back(range > 0 ? ComponentPart{leaf, ComponentPart::Kind::on_range, range,
                                                  sensitivity[row] * size[row]}
                                  : part_of_reading(leaf, size[row], sensitivity[row]));
      }
    }
  }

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
  std::vector<std::vector<std::vector<NodeId>>> related(outputs_.size());
  for (std::size_t i = 0; i < outputs_.size(); ++i) {
    Unrolled::Output& nodes = unrolled.outputs[i];
    Output& output = outputs_[i];
    output.is_ambiguous = nodes.is_ambiguous;
    output.is_correlated = !correlated_pairs(nodes.leaves).empty();
    if (detail >= Detail::remarks) {
      related[i] = related_nodes(nodes);
    } else {
      nodes.remarks = nodes.remainder = nodes.u;
    }
    if (output.is_correlated || !related[i].empty() || detail >= Detail::components) {
      output.leaves = std::move(nodes.leaves);
    } else {
      nodes.components.clear();
      nodes.parts.clear();
    }
    for (const Unrolled::Part& part : nodes.parts) {
      wanted.insert(wanted.end(), {part.sensitivity, part.size});
    }
    wanted.insert(wanted.end(), {nodes.value, nodes.u, nodes.remarks, nodes.remainder});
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
    output.remainder = column(nodes.remainder);
    for (const std::vector<NodeId>& set : related[i]) {
      std::ranges::transform(set, std::back_inserter(output.related.emplace_back()), column);
    }
    for (const auto& [leaf, range, sensitivity, size] : nodes.parts) {
      output.part_columns.push_back({leaf, range, column(sensitivity), column(size)});
    }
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
  const auto may_be_nonlinear = [&](double u) {
    return !is_negligible_remainder(columns.remainder[row], u);
  };
  if (std::isnan(columns.u[row]) || columns.is_ambiguous ||
      (!columns.is_correlated && may_be_nonlinear(columns.u[row]))) {
    return std::nullopt;
  }
  const auto remarks = static_cast<unsigned>(std::bit_cast<std::uint64_t>(columns.remarks[row]));
  Figures figures{.value = columns.value[row],
                  .u = columns.u[row],
                  .status = (remarks & out_of_range_bit) != 0 ? Status::out_of_range : Status::good,
                  .warnings = remarks & ~out_of_range_bit};
  const bool is_interrelated = columns.is_interrelated(row);
  if (!is_interrelated && detail_ < Detail::components) {
    return figures;
  }
  Budget& budget = columns.budget_of(row);
  columns.take_parts(row);
  if (!is_interrelated && detail_ < Detail::dof_and_worst_case) {
    return figures;
  }
  const Combination& combined = budget.combiner.combine(columns.components);
  // Where correlations cancel nearly all, the rest depends on the order of the sums.
  if (!budget.is_possible || combined.u < figures.u / 30 || may_be_nonlinear(combined.u)) {
    return std::nullopt;
  }
  figures.u = columns.is_correlated ? combined.u : figures.u;
  figures.dof = combined.dof;
  figures.worst_case = combined.worst_case;
  if (!combined.approximate.empty()) {
    figures.warnings |= warning_code::bit_of(warning_code::dof_approximate);
  }
  if (is_interrelated) {
    figures.u_conservative =
        conservative_u(figures.u, budget.unknown.excess(columns.components, columns.parts));
  }
  if (!std::isnan(figures.u_conservative)) {
    figures.warnings |= warning_code::bit_of(warning_code::correlation_unknown);
  }
  return figures;
}

std::span<const ComponentPart> BlockMeasurement::parts(std::size_t output) const {
  return outputs_[output].parts;
}

std::span<const Component> BlockMeasurement::components(std::size_t output) const {
  const Budget* budget = outputs_[output].budget;
  return budget != nullptr ? budget->components : std::span<const Component>();
}

}  // namespace leafwise
