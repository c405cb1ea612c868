#include "ncap/host/evaluate/report.hpp"

#include <algorithm>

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
  report.outcomes.reserve(outputs.size());
  for (const Output& output : outputs) {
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
    outcome.conformity = assess(outcome.result, output.measurand->tolerance);
    if (options.monte_carlo && outcome.result.status < Status::overload) {
      outcome.monte_carlo =
          run_monte_carlo(session.snapshot(output), outcome.result, estimate.linearised,
                          rig.coverage, *options.monte_carlo);
    }
    outcome.components = std::move(estimate.components);
    outcome.origins = std::move(estimate.origins);
    outcome.is_held = estimate.held;
    report.outcomes.push_back(std::move(outcome));
  }
  if (correlates) {
    std::vector<std::span<const Component>> views(outputs.size());
    std::ranges::transform(report.outcomes, views.begin(), &Outcome::components);
    report.correlations = result_correlations(views);
  }
  return report;
}

}  // namespace leafwise::ncap
