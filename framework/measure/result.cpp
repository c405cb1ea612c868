#include "framework/measure/result.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "common/text/number.hpp"
#include "common/text/refusal.hpp"
#include "common/text/words.hpp"
#include "framework/gum/combine.hpp"
#include "framework/gum/concise.hpp"
#include "framework/gum/distribution.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise {
namespace {

std::vector<BudgetEntry> budget(const std::vector<Component>& components,
                                const std::vector<double>& shares) {
  std::vector<BudgetEntry> entries;
  entries.reserve(components.size());
  for (std::size_t i = 0; i < components.size(); ++i) {
    const auto& [leaf, value, standard] = components[i];
    entries.push_back({leaf->label, value, shares[i], leaf->distribution, leaf->dof, leaf->estimate,
                       standard, leaf->unit});
  }
  std::ranges::stable_sort(entries, std::greater(),
                           [](const BudgetEntry& entry) { return std::abs(entry.component); });
  return entries;
}

/// Copies of one total error count as independent. Says so where that could be too hopeful.
void warn_of_unknown_correlation(const std::vector<Component>& components, Result& result) {
  std::map<std::string_view, std::vector<const Component*>> totals;
  for (const Component& component : components) {
    if (!component.leaf->total_of.empty()) {
      totals[component.leaf->total_of].push_back(&component);
    }
  }
  // A leaf of the present reading, beside its copies from another host or an archive.
  for (const Component& component : totals.empty() ? std::span<const Component>() : components) {
    if (const auto copies = totals.find(component.leaf->identity);
        copies != totals.end() && component.leaf->total_of != component.leaf->identity) {
      copies->second.push_back(&component);
    }
  }
  std::vector<std::string> labels;
  double together = result.u;
  for (const auto& [term, copies] : totals) {
    double sum = 0;
    double apart = 0;
    for (const Component* copy : copies) {
      sum += copy->value;
      apart = std::hypot(apart, copy->value);
    }
    if (copies.size() > 1 && std::abs(sum) > apart) {
      together = std::hypot(together, sum * std::sqrt(1 - std::pow(apart / sum, 2)));
      for (const Component* copy : copies) {
        labels.push_back(copy->leaf->label);
      }
    }
  }
  if (!labels.empty()) {
    result.warnings.push_back(
        {warning_code::correlation_unknown,
         fmt::format("{} are copies of one error and count as independent; if they move "
                     "together, u is {}; state Offset, Gain and Linearity, or Total's linearity",
                     text::list(labels), text::with_unit(text::show(together, 3), result.unit))});
  }
}

/// A correlation holds within one sample. Says where tares from two would have added up by it.
void warn_of_parted_tares(const std::vector<Component>& components, Result& result) {
  const auto stem = [](std::string_view identity) {
    return identity.substr(0, identity.rfind(first_mark));
  };
  std::multimap<std::string_view, const Component*> tares;
  for (const Component& component : components) {
    if (const std::string& identity = component.leaf->identity; stem(identity) != identity) {
      tares.emplace(stem(identity), &component);
    }
  }
  std::vector<std::string> labels;
  double variance = result.u * result.u;
  for (const auto& [own_stem, tare] : tares) {
    for (const Leaf::Partner& partner : tare->leaf->correlations) {
      const auto [begin, end] = tares.equal_range(stem(partner.identity));
      for (const auto& [other_stem, other] : std::ranges::subrange(begin, end)) {
        const double covariance = partner.r * tare->value * other->value;
        if (own_stem < other_stem && other->leaf->identity != partner.identity && covariance > 0) {
          variance += 2 * covariance;
          labels.insert(labels.end(), {tare->leaf->label, other->leaf->label});
        }
      }
    }
  }
  if (!labels.empty()) {
    result.warnings.push_back(
        {warning_code::correlation_unknown,
         fmt::format("{} are from different samples and count as independent; if their "
                     "correlation holds, u is {}; take the tares together",
                     text::list(labels),
                     text::with_unit(text::show(std::sqrt(variance), 3), result.unit))});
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
  result.k = coverage.k ? *coverage.k
                        : coverage_factor(coverage.probability, Distribution::normal, combined.dof);
  result.probability =
      coverage.k ? coverage_probability(result.k, result.dof) : coverage.probability;
  result.expanded = result.k * result.u;
  result.worst_case = combined.worst_case;
  if (!std::isfinite(result.expanded + result.worst_case)) {
    return {result.name, result.unit, Status::invalid, "the uncertainty is too large to compute"};
  }
  result.text = text::with_unit(concise(result.value, result.u), result.unit);
  result.budget = budget(estimate.components, combined.shares);

  warn_of_unknown_correlation(estimate.components, result);
  warn_of_parted_tares(estimate.components, result);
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
