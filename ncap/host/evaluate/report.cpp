#include "ncap/host/evaluate/report.hpp"

#include <algorithm>

#include "common/lists.hpp"
#include "framework/gum/combine.hpp"
#include "framework/measure/result.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::size_t most_results_to_correlate = 100;

}  // namespace

Outcome make_outcome(const teds::Rig& rig, Session& session, const Output& output,
                     const ReportOptions& options) {
  Estimate estimate = session.estimate(output);
  Outcome outcome{output.measurand, make_result(output.measurand->name, output.value.unit.name,
                                                estimate, rig.coverage)};
  for (std::string& identity : estimate.channels) {
    outcome.channels.push_back({session.name_of(identity), std::move(identity)});
  }
  const std::vector<LeafPtr> leaves = leaves_of(estimate.components);
  for (const auto& [i, j, r] : correlated_pairs(leaves)) {
    outcome.correlated_leaves.emplace_back(leaves[i]->label, leaves[j]->label, r);
  }
  const Tolerance& tolerance = output.measurand->tolerance;
  std::optional<TrialsOutcome> trials;
  if (auto wanted = options.monte_carlo; wanted && outcome.result.status < Status::overload) {
    wanted->limits = tolerance.has_limit() ? std::optional(tolerance.limits()) : std::nullopt;
    const MonteCarloRun& run = outcome.monte_carlo.emplace(run_monte_carlo(
        session.snapshot(output), outcome.result, estimate.linearised, rig.coverage, *wanted));
    trials = run.decides() ? std::optional(TrialsOutcome{run.symmetric, run.within}) : std::nullopt;
  }
  outcome.conformity = assess(figures_of(outcome.result), outcome.result.k, tolerance, trials);
  outcome.components = std::move(estimate.components);
  outcome.origins = std::move(estimate.origins);
  outcome.is_held = estimate.held;
  return outcome;
}

bool correlates_results(const Assembly& assembly, const ReportOptions& options) {
  return options.all_correlations || assembly.outputs.size() <= most_results_to_correlate;
}

void correlate_results(Report& report) {
  std::vector<std::span<const Component>> views(report.outcomes.size());
  std::ranges::transform(report.outcomes, views.begin(), &Outcome::components);
  report.correlations = result_correlations(views);
}

Report make_report(const teds::Rig& rig, Session& session, Time time,
                   const ReportOptions& options) {
  Report report{rig.name, time, transformed(session.assembly().outputs, [&](const Output& output) {
                  return make_outcome(rig, session, output, options);
                })};
  if (correlates_results(session.assembly(), options)) {
    correlate_results(report);
  }
  return report;
}

}  // namespace leafwise::ncap
