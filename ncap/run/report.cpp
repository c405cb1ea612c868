#include "ncap/run/report.hpp"

#include "framework/gum/combine.hpp"
#include "framework/measure/result.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::size_t most_results_to_correlate = 100;

}  // namespace

Report make_report(const teds::Rig& rig, Session& session, Time time,
                   const ReportOptions& options) {
  const std::vector<Output>& outputs = session.assembly().outputs;
  const bool correlates = options.all_correlations || outputs.size() <= most_results_to_correlate;
  Report report{rig.name, time};
  std::vector<std::vector<Component>> components;
  for (const Output& output : outputs) {
    Estimate estimate = session.estimate(output);
    Outcome outcome{
        output.measurand,
        make_result(output.measurand->name, output.value.unit.name, estimate, rig.coverage),
        estimate.channels};
    const std::vector<LeafPtr> leaves = leaves_of(estimate.components);
    for (const auto& [i, j, r] : correlated_pairs(leaves)) {
      outcome.correlated_leaves.emplace_back(leaves[i]->label, leaves[j]->label, r);
    }
    outcome.conformity = assess(outcome.result, output.measurand->tolerance);
    if (options.monte_carlo && outcome.result.status < Status::overload) {
      outcome.monte_carlo =
          run_monte_carlo(session.snapshot(output), outcome.result, estimate.linearised,
                          rig.coverage, *options.monte_carlo);
    }
    report.outcomes.push_back(std::move(outcome));
    if (correlates) {
      components.push_back(std::move(estimate.components));
    }
  }
  if (correlates) {
    const std::vector<std::span<const Component>> views(components.begin(), components.end());
    report.correlations = result_correlations(views);
  }
  return report;
}

}  // namespace leafwise::ncap
