#include "ncap/output/text.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/text/number.hpp"
#include "common/text/table.hpp"
#include "common/text/words.hpp"
#include "framework/gum/concise.hpp"
#include "ncap/output/figures.hpp"

namespace leafwise::ncap {
namespace {

constexpr std::size_t most_rows = 50;
constexpr double bar_width = 20;

std::string line(const std::string& content) {
  return text::printable(content) + "\n";
}

/// A share that lowers the variance, through a correlation, is drawn lighter.
std::string bar(double share, double largest) {
  constexpr std::array eighths{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  const auto length =
      static_cast<std::size_t>(std::lround(8 * bar_width * std::abs(share) / largest));
  std::string drawn;
  for (std::size_t i = 0; i < (share < 0 ? length + 7 : length) / 8; ++i) {
    drawn += share < 0 ? "░" : "█";
  }
  return share < 0 ? drawn : drawn + eighths.at(length % 8);
}

std::string budget_lines(const Result& result) {
  double largest = 1;
  for (const BudgetEntry& entry : result.budget) {
    largest = std::max(largest, std::abs(entry.share));
  }
  std::vector<text::Row> rows{
      {"Leaf", "Distribution", "dof", per_unit("Component", result.unit), "Share"}};
  double rest = 0;
  for (const BudgetEntry& entry : result.budget) {
    if (rows.size() > most_rows) {
      rest += entry.share;
      continue;
    }
    rows.push_back({entry.label, std::string(to_string(entry.distribution)), dof_text(entry.dof),
                    figure(entry.component, 3), share_text(entry.share),
                    bar(entry.share, largest)});
  }
  if (result.budget.size() > most_rows) {
    rows.push_back({fmt::format("{} more, listed by --json", result.budget.size() - most_rows), "",
                    "", "", share_text(rest), bar(rest, std::max(largest, std::abs(rest)))});
  }
  return text::table(rows, "llrrrl");
}

std::string headline(const Result& result) {
  if (result.status >= Status::overload) {
    return line(fmt::format("{} is {}: {}", result.name, to_string(result.status), result.reason));
  }
  std::string lines = line(fmt::format("{} = {}", result.name, result.text));
  if (result.status != Status::good) {
    lines += line(fmt::format("  {}: {}", to_string(result.status), result.reason));
  }
  return lines + line("  " + standard_line(result)) + line("  " + expanded_line(result));
}

std::string warning_lines(const std::vector<Warning>& warnings) {
  std::string lines;
  for (const auto& [code, message] : warnings) {
    lines += line(fmt::format("  Warning ({}): {}", code, message));
  }
  return lines;
}

std::string outcome_text(const Outcome& outcome) {
  const Result& result = outcome.result;
  std::string page = "\n" + headline(result);
  if (outcome.conformity) {
    page += line("  Conformity " + conformity_line(outcome, *outcome.conformity));
  }
  page += warning_lines(result.warnings);
  if (!result.budget.empty()) {
    page += "\n" + budget_lines(result);
  }
  const auto& pairs = outcome.correlated_leaves;
  for (const auto& [a, b, r] : std::span(pairs).first(std::min(pairs.size(), most_rows))) {
    page += line(fmt::format("  r({}, {}) = {}", a, b, text::show(r, 3)));
  }
  if (pairs.size() > most_rows) {
    page += line(fmt::format("  and {} more correlated pairs", pairs.size() - most_rows));
  }
  if (outcome.monte_carlo) {
    page += "\n  Monte Carlo\n" +
            text::table(monte_carlo_rows(result, *outcome.monte_carlo), "ll", "    ");
  }
  return page;
}

std::string option_table(const Result& now, const std::vector<Option>& options,
                         const std::string& heading) {
  const auto change = [](double then, double before) {
    return before > 0 ? fmt::format("{:+.1f} %", 100 * ((then / before) - 1)) : "";
  };
  std::vector<text::Row> rows{
      {per_unit("u", now.unit), "", per_unit("Worst case", now.unit), "", heading}};
  for (const Option& option : options) {
    rows.push_back({figure(option.u, 3), change(option.u, now.u), figure(option.worst_case, 3),
                    change(option.worst_case, now.worst_case), option.change});
  }
  return text::table(rows, "rrrrl");
}

std::string title_line(const Report& report) {
  return line(fmt::format("Rig {}, {}", report.rig, text::iso_time(report.time)));
}

std::string correlation_lines(const Report& report) {
  std::vector<text::Row> rows;
  for (const auto& [a, b, r] : report.correlations.value_or(std::vector<CorrelatedPair>())) {
    rows.push_back(
        {fmt::format("r({}, {})", report.outcomes[a].result.name, report.outcomes[b].result.name),
         fmt::format("{:.3f}", r)});
  }
  return rows.empty() ? "" : "\nCorrelations between the results\n" + text::table(rows, "lr");
}

}  // namespace

ReportFormat text_format() {
  return {title_line, outcome_text, "", correlation_lines};
}

std::string to_text(const Report& report) {
  return title_line(report) + text::join(transformed(report.outcomes, outcome_text), "") +
         correlation_lines(report);
}

std::string to_text(const std::vector<Advice>& advice) {
  std::string page;
  for (const auto& [result, options, leaves] : advice) {
    page += (page.empty() ? "" : "\n") + headline(result) + warning_lines(result.warnings) + "\n";
    page += options.empty() ? "  No other range, converter or channel of this rig does better.\n"
                            : option_table(result, options, "Change");
    if (!leaves.empty()) {
      page += "\n" + option_table(result, leaves, "At best, by improving the leaf");
    }
  }
  return page;
}

std::string to_text(const PairedRuns& runs) {
  const std::vector<text::Row> rows{
      {"runs", std::to_string(runs.count)},
      {"r", fmt::format("{:.4f}, with the 95 % interval [{:.3f}, {:.3f}]", runs.r,
                        runs.r_interval.low, runs.r_interval.high)},
      {"ratio", fmt::format("{}, with u = {} and {} degrees of freedom",
                            concise(runs.ratio, runs.u), figure(runs.u), runs.count - 1)}};
  return line(fmt::format("{} against {}", runs.x, runs.y)) + text::table(rows, "ll") +
         warning_lines(runs.warnings) + "\n" + line(scatter_caution) +
         "For rig.xml, with the roles of the two chains before \":gain\":\n\n  " +
         line(correlation_element(runs));
}

std::string to_text(const std::vector<host::PluginInfo>& plugins) {
  std::string page;
  for (const host::PluginInfo& plugin : plugins) {
    const auto rows = transformed(plugin.settings, [](const host::SettingInfo& setting) {
      return text::Row{setting.on_source ? "Source" : "Plugin", setting.name,
                       setting.description + (setting.required ? " (required)" : "")};
    });
    page += page.empty() ? "" : "\n";
    page += line(fmt::format("{} {}: {}", plugin.name, plugin.version, plugin.description));
    page += line("  " + plugin.path.string()) + text::table(rows, "lll");
  }
  return page;
}

}  // namespace leafwise::ncap
