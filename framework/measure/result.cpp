#include "framework/measure/result.hpp"

#include <cmath>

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

void warn_of_unknown_correlations(const std::vector<Component>& components, Result& result) {
  const UnknownCorrelations unknown(leaves_of(components));
  const auto warn = [&](const UnknownCorrelations::Excess& excess, const char* cause,
                        const char* advice) {
    const auto labels =
        transformed(excess.leaves, [&](std::size_t i) { return components[i].leaf->label; });
    if (!labels.empty()) {
      const std::string together = text::show(std::hypot(result.u, excess.u), 3);
      result.warnings.push_back(
          {warning_code::correlation_unknown,
           fmt::format("{} {} and count as independent; if they move together, u is {}; {}",
                       text::list(labels), cause, text::with_unit(together, result.unit), advice)});
    }
  };
  const std::vector<double> values = values_of(components);
  warn(unknown.of_copies(values), "are copies of one error",
       "allow for that, or state Offset, Gain and Linearity in place of a Total");
  warn(unknown.of_tares(values), "are correlated, but are from different samples",
       "take the tares together");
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

Figures figures_of(const Estimate& estimate) {
  const Result result = make_result("", "", estimate, {.k = 1});
  Figures figures{.status = result.status};
  if (result.status < Status::overload) {
    figures = {result.value, result.u, result.dof, result.worst_case, result.status};
  }
  for (const Warning& warning : result.warnings) {
    figures.warnings |= warning_code::bit_of(warning.code);
  }
  return figures;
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

  warn_of_unknown_correlations(estimate.components, result);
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
