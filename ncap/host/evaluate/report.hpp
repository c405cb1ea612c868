#pragma once

// All that a run found. The text, the JSON and the page are three views of it.

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "framework/monte_carlo/monte_carlo.hpp"
#include "ncap/host/evaluate/session.hpp"

namespace leafwise::ncap {

struct ServingChannel {
  /// device/channel
  std::string name;
  std::string identity;

  bool operator==(const ServingChannel&) const = default;
};

struct Outcome {
  const teds::Measurand* measurand;
  Result result;
  std::vector<ServingChannel> channels;
  /// The leaves behind the budget, in the order of the tree.
  std::vector<Component> components;
  /// The labels of the leaves that are correlated in it, and their r.
  std::vector<std::tuple<std::string, std::string, double>> correlated_leaves;
  std::vector<Origin> origins;
  /// A reading under it is not new.
  bool is_held = false;
  std::optional<Conformity> conformity;
  std::optional<MonteCarloRun> monte_carlo;
};

struct Report {
  std::string rig;
  Time time;
  std::vector<Outcome> outcomes;
  /// Between outcomes. None where they were not worked out.
  std::optional<std::vector<CorrelatedPair>> correlations;
};

struct ReportOptions {
  /// Also for a rig with so many results that the pairs would swamp them.
  bool all_correlations = false;
  std::optional<MonteCarloOptions> monte_carlo;
};

/// One result of the session's last sample.
Outcome make_outcome(const teds::Rig& rig, Session& session, const Output& output,
                     const ReportOptions& options);
/// Whether a report has the correlations between the rig's results.
bool correlates_results(const Assembly& assembly, const ReportOptions& options);
/// Gives the report those.
void correlate_results(Report& report);
/// From the session's last sample.
Report make_report(const teds::Rig& rig, Session& session, Time time, const ReportOptions& options);

}  // namespace leafwise::ncap
