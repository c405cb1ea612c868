#include "framework/measure/result.hpp"

#include <cmath>
#include <limits>
#include <unordered_set>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/gum/combine.hpp"
#include "framework/gum/concise.hpp"
#include "framework/gum/distribution.hpp"
#include "framework/gum/unknown_correlation.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise {
namespace {

std::vector<BudgetEntry> budget(const std::vector<Component>& components,
                                const std::vector<double>& shares) {
  std::vector<BudgetEntry> entries;
  entries.reserve(components.size());
  for (const std::size_t i : budget_order(components)) {
    const auto& [leaf, value, standard] = components[i];
    entries.push_back({leaf->label, value, shares[i], leaf->distribution, leaf->dof, leaf->estimate,
                       standard, leaf->unit});
  }
  return entries;
}

std::string list_labels(const std::vector<const Leaf*>& leaves) {
  std::vector<std::string> labels;
  std::unordered_set<const Leaf*> listed;
  for (const Leaf* leaf : leaves) {
    if (listed.insert(leaf).second) {
      labels.push_back(leaf->label);
    }
  }
  return text::list(labels);
}

void warn_of_unknown_correlations(const Estimate& estimate, Result& result) {
  const UnknownCorrelations::Excess excess =
      UnknownCorrelations(leaves_of(estimate.components))
          .excess(values_of(estimate.components), estimate.parts);
  result.u_conservative = conservative_u(result.u, excess);
  if (!std::isnan(result.u_conservative)) {
    std::vector<std::string> causes;
    std::vector<std::string> remedies{"allow for that"};
    if (!excess.copies.empty()) {
      causes.push_back(list_labels(excess.copies) +
                       " count as independent, but come from one error and may move together");
      remedies.emplace_back("state Offset, Gain and Linearity in place of a Total");
    }
    if (!excess.across_ranges.empty()) {
      causes.push_back(fmt::format("{} cancel{} between ranges, which need not share an error",
                                   list_labels(excess.across_ranges),
                                   excess.across_ranges.size() == 1 ? "s" : ""));
      remedies.emplace_back("measure on one range");
    }
    result.warnings.push_back(
        {warning_code::correlation_unknown,
         fmt::format("{}; at worst, u is {}; {}", text::join(causes, "; "),
                     text::with_unit(text::show(result.u_conservative, 3), result.unit),
                     text::join(remedies, ", or "))});
  }
  // Another host sends its components, but not their parts.
  if (std::ranges::count(estimate.warnings, warning_code::correlation_unknown, &Warning::code) >
      0) {
    result.u_conservative = std::numeric_limits<double>::infinity();
  }
}

}  // namespace

void check(const Coverage& coverage) {
  if (coverage.k && (!std::isfinite(*coverage.k) || *coverage.k <= 0)) {
    refuse("a coverage factor k of {} is impossible; give a positive one, such as 2", *coverage.k);
  }
  if (std::isnan(coverage.probability) || coverage.probability <= 0 || coverage.probability >= 1) {
    refuse("no interval has the probability {}; give one between 0 and 1, such as 0.95",
           coverage.probability);
  }
}

Figures figures_of(const Result& result) {
  return {result.value,         result.u,      result.dof,
          result.worst_case,    result.status, warning_code::set_of(result.warnings),
          result.u_conservative};
}

Figures figures_of(const Estimate& estimate) {
  return figures_of(make_result("", "", estimate, {.k = 1}));
}

double coverage_factor(const Coverage& coverage, double dof) {
  return coverage.k ? *coverage.k
                    : coverage_factor(coverage.probability, Distribution::normal, dof);
}

Result make_result(std::string name, std::string unit, const Estimate& estimate,
                   const Coverage& coverage) {
  Result result{.name = std::move(name),
                .unit = std::move(unit),
                .status = estimate.status,
                .reason = estimate.reason,
                .warnings = estimate.warnings};
  if (!estimate.has_value()) {
    return result;
  }
  const Combination combined = combine(estimate.components);
  result.value = estimate.value;
  result.u = combined.u;
  result.dof = combined.dof;
  result.k = coverage_factor(coverage, combined.dof);
  result.probability =
      coverage.k ? coverage_probability(result.k, result.dof) : coverage.probability;
  result.expanded = result.k * result.u;
  result.worst_case = combined.worst_case;
  if (!std::isfinite(result.expanded + result.worst_case)) {
    return {result.name, result.unit, Status::invalid, "the uncertainty is too large to compute"};
  }
  result.text = text::with_unit(concise(result.value, result.u), result.unit);
  result.budget = budget(estimate.components, combined.shares);

  warn_of_unknown_correlations(estimate, result);
  if (!combined.approximate.empty()) {
    const CorrelatedPair& pair = combined.approximate.front();
    result.warnings.push_back(
        {warning_code::dof_approximate,
         fmt::format(
             "{} and {} are correlated and have finite degrees of freedom, so dof and k are "
             "approximate; if they come from one sample, make them an Ensemble",
             estimate.components[pair.i].leaf->label, estimate.components[pair.j].leaf->label)});
  }
  return result;
}

}  // namespace leafwise
