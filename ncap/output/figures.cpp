#include "ncap/output/figures.hpp"

#include <cmath>

#include "common/text/number.hpp"
#include "common/text/words.hpp"
#include "framework/gum/concise.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise::ncap {
namespace {

/// Never "100 %" or "0 %" for what is only nearly certain.
std::string probability_text(double probability) {
  if (probability > 0.9999) {
    return "> 99.99 %";
  }
  return probability < 0.0001 ? "< 0.01 %" : fmt::format("{:.2f} %", 100 * probability);
}

std::string verdict(const MonteCarloRun& run) {
  if (!run.validates) {
    return "not tested, as part of the model is known only to first order";
  }
  return *run.validates ? "validated" : "not validated; report the Monte Carlo interval";
}

}  // namespace

std::string figure(double value, int digits) {
  if (value == 0 || !std::isfinite(value)) {
    return value == 0 ? "0" : "none";
  }
  return rounded(value, last_place(std::abs(value), digits));
}

std::string percent(double fraction, int digits) {
  return text::show(100 * fraction, digits) + " %";
}

std::string share_text(double share) {
  return fmt::format("{:.1f} %", std::abs(share) < 0.0005 ? 0 : 100 * share);
}

std::string dof_text(double dof) {
  if (std::isinf(dof)) {
    return "∞";
  }
  return dof < 100 || dof >= 1e6 ? text::show(dof, 3) : fmt::format("{:.0f}", dof);
}

std::string per_unit(const std::string& name, const std::string& unit) {
  return unit.empty() ? name : fmt::format("{} [{}]", name, unit);
}

std::string join_stated(std::vector<std::string> facts, std::string_view separator) {
  std::erase(facts, "");
  return text::join(facts, separator);
}

std::string standard_line(const Result& result) {
  const double relative = result.u / std::abs(result.value);
  // On a scale with an offset, a ratio to the value means nothing.
  const bool has_ratio = std::isfinite(relative) && relative > 0 &&
                         (!is_unit(result.unit) || parse_unit(result.unit).offset == 0);
  const std::string ratio =
      relative < 1e-4 ? figure(1e6 * relative) + " ppm" : figure(100 * relative) + " %";
  return fmt::format("u = {}{}, degrees of freedom {}",
                     text::with_unit(figure(result.u), result.unit),
                     has_ratio ? " (" + ratio + ")" : "", dof_text(result.dof));
}

std::string expanded_line(const Result& result) {
  return fmt::format("U = {} (k = {:.2f}, {}), worst case ±{}",
                     text::with_unit(figure(result.expanded), result.unit), result.k,
                     percent(result.probability),
                     text::with_unit(figure(result.worst_case, 3), result.unit));
}

std::vector<std::string> accepted_codes(const Outcome& outcome) {
  const unsigned accepted =
      outcome.measurand != nullptr ? outcome.measurand->tolerance.accepted : 0;
  return warning_code::codes_in(warning_code::set_of(outcome.result.warnings) & accepted);
}

std::string conformity_line(const Outcome& outcome, const Conformity& conformity) {
  const auto& [lower, upper, accepted] = outcome.measurand->tolerance;
  std::string limits = lower ? "at least " + text::show(*lower) : "";
  if (upper) {
    limits =
        (lower ? fmt::format("from {} to ", text::show(*lower)) : "at most ") + text::show(*upper);
  }
  std::string stated = fmt::format("{}: {} with probability {}", to_string(conformity.decision),
                                   text::with_unit(limits, outcome.result.unit),
                                   probability_text(conformity.probability));
  if (outcome.monte_carlo && outcome.monte_carlo->decides()) {
    stated += " by Monte Carlo";
  } else if (!conformity.reason.empty()) {
    stated += " if the budget holds";
  }
  if (!std::isnan(conformity.capability)) {
    stated += ", capability index " + figure(conformity.capability, 3);
  }
  if (!conformity.reason.empty()) {
    stated += fmt::format("; the warning {} blocks a verdict", conformity.reason);
  }
  const std::vector<std::string> codes = accepted_codes(outcome);
  return codes.empty() ? stated : fmt::format("{}; the rig accepts {}", stated, text::list(codes));
}

std::vector<std::vector<std::string>> monte_carlo_rows(const Result& result,
                                                       const MonteCarloRun& run) {
  const double spread = std::isnan(run.u) ? (run.symmetric.high - run.symmetric.low) / 4 : run.u;
  const auto number = [&](double value) {
    if (std::isnan(value)) {
      return std::string("none");
    }
    return spread > 0 ? rounded(value, last_place(spread, 3)) : text::show(value);
  };
  const auto interval = [&](const Interval& ends) {
    return text::with_unit(fmt::format("[{}, {}]", number(ends.low), number(ends.high)),
                           result.unit);
  };
  const auto moment = [&](double value) {
    return std::isnan(value) ? "none" : text::with_unit(number(value), result.unit);
  };
  std::string trials = fmt::format("{}, seed {}", run.trials, run.seed);
  if (run.stable) {
    trials += *run.stable ? ", adaptive" : ", adaptive but not stable within the limit";
  }
  if (run.failed > 0) {
    trials += fmt::format("; {} had no finite result and are left out", run.failed);
  }
  const std::string coverage = percent(run.probability);
  return {{"trials", trials},
          {"mean", moment(run.mean)},
          {"u", moment(run.u)},
          {"symmetric " + coverage, interval(run.symmetric)},
          {"shortest " + coverage, interval(run.shortest)},
          {"linear y ± U", interval(run.linear) + ", " + verdict(run)}};
}

std::string correlation_element(const PairedRuns& runs) {
  // Rounded towards 0, so that a ratio never cancels more than was seen.
  return fmt::format(R"(<Correlation between="{}:gain" and="{}:gain" r="{}"/>)",
                     text::escape(runs.x), text::escape(runs.y),
                     text::show(std::trunc(runs.r * 1e4 * (1 + 1e-13)) / 1e4));
}

}  // namespace leafwise::ncap
