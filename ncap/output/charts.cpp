#include "ncap/output/charts.hpp"

#include <algorithm>
#include <cmath>

#include "common/text/words.hpp"
#include "framework/gum/concise.hpp"
#include "framework/gum/distribution.hpp"
#include "ncap/output/figures.hpp"

namespace leafwise::ncap {
namespace {

constexpr double width = 680;
constexpr std::size_t most_bars = 15;

/// From data to the page.
struct Axis {
  Interval data;
  Interval page;

  [[nodiscard]] double operator()(double x) const {
    return page.low + ((x - data.low) / (data.high - data.low) * (page.high - page.low));
  }
};

Html svg(double height, std::string_view description, const Html& content) {
  return html(R"(<svg viewBox="0 0 {} {:.0f}" role="img" aria-label="{}">{}</svg>)", width, height,
              description, content);
}

Html ticks(const Axis& x, double y, const std::string& title) {
  const double rough = (x.data.high - x.data.low) / 6;
  const int place = static_cast<int>(std::floor(std::log10(rough)));
  const double decade = std::pow(10.0, place);
  const double multiple = rough / decade < 2.5 ? 2 : 5;
  const double step = decade * (rough / decade > 6 ? 10 : multiple);
  Html drawn = html(R"(<path class="axis" d="M{:.1f} {}H{:.1f}"/>)", x.page.low, y, x.page.high);
  const double first = std::ceil(x.data.low / step);
  for (int i = 0; i < 20 && (first + i) * step <= x.data.high; ++i) {
    const double at = (first + i) * step;
    drawn += html(
        R"(<path class="axis" d="M{0:.1f} {1}v4"/><text x="{0:.1f}" y="{2}" class="mid">{3}</text>)",
        x(at), y, y + 16, rounded(at, place));
  }
  drawn += html(R"(<text x="{}" y="{}" class="mid">{}</text>)", (x.page.low + x.page.high) / 2,
                y + 32, title);
  return drawn;
}

Html interval_bar(const Axis& x, const Interval& interval, double y, const char* style,
                  const std::string& name) {
  return html(
      R"(<path class="{}" d="M{:.1f} {}v8m0 -4H{:.1f}m0 -4v8"/><text x="0" y="{}">{}</text>)",
      style, x(interval.low), y, x(interval.high), y + 8, name);
}

/// The part of the linear result's distribution that falls into each bin.
std::vector<double> linear_fractions(const Result& result, const Histogram& histogram) {
  const Axis edge{{0, static_cast<double>(histogram.counts.size())}, histogram.range};
  const auto below = [&](std::size_t i) {
    return student_cdf((edge(static_cast<double>(i)) - result.value) / result.u, result.dof);
  };
  std::vector<double> fractions;
  for (std::size_t i = 0; result.u > 0 && i < histogram.counts.size(); ++i) {
    fractions.push_back(below(i + 1) - below(i));
  }
  return fractions;
}

}  // namespace

Html budget_chart(const Result& result) {
  constexpr double row = 18;
  const auto shown = std::span(result.budget).first(std::min(result.budget.size(), most_bars));
  Interval shares{0, 1};
  std::size_t longest = 0;
  for (const BudgetEntry& entry : shown) {
    shares = {std::min(shares.low, entry.share), std::max(shares.high, entry.share)};
    longest = std::max(longest, text::width(entry.label));
  }
  const double margin = std::clamp(7.4 * static_cast<double>(longest), 60.0, 380.0);
  const Axis x{shares, {margin + 10, width - 60}};
  Html bars;
  double y = 0;
  for (const BudgetEntry& entry : shown) {
    bars += html(R"(<text x="{:.1f}" y="{}" class="end">{}</text>)", margin, y + 13, entry.label);
    bars += html(R"(<rect class="{}" x="{:.1f}" y="{}" width="{:.1f}" height="12"/>)",
                 entry.share < 0 ? "lowers" : "bar", x(std::min(entry.share, 0.0)), y + 3,
                 std::abs(x(entry.share) - x(0)));
    bars += html(R"(<text x="{:.1f}" y="{}">{}</text>)", x(std::max(entry.share, 0.0)) + 5, y + 13,
                 share_text(entry.share));
    y += row;
  }
  bars += html(R"(<path class="axis" d="M{:.1f} 0V{}"/>)", x(0), y);
  return svg(y, "Shares of the variance of " + result.name, bars);
}

Html histogram_chart(const Result& result, const MonteCarloRun& run) {
  constexpr double floor = 120;
  const auto& [range, counts] = run.histogram;
  if (std::isnan(range.low) || range.high <= range.low) {
    return {};
  }
  const Axis x{range, {110, width - 30}};
  const Axis bin{{0, static_cast<double>(counts.size())}, x.page};
  const auto finite = static_cast<double>(run.trials - run.failed);
  const std::vector<double> linear = linear_fractions(result, run.histogram);
  const double tallest = static_cast<double>(std::ranges::max(counts)) / finite;
  const Axis y{{0, std::max(tallest, linear.empty() ? 0 : std::ranges::max(linear))}, {floor, 4}};

  Html drawn;
  std::string curve;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const double top = y(static_cast<double>(counts[i]) / finite);
    const auto left = static_cast<double>(i);
    drawn += html(R"(<rect class="bin" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"/>)",
                  bin(left), top, bin(1) - bin(0) - 0.8, floor - top);
    curve += linear.empty() ? "" : fmt::format("{:.1f},{:.1f} ", bin(left + 0.5), y(linear[i]));
  }
  drawn += html(R"(<polyline class="linear" points="{}"/>)", curve);
  drawn += interval_bar(x, run.symmetric, floor + 8, "trials", "Monte Carlo");
  drawn += interval_bar(x, run.linear, floor + 22, "linear", "linear y ± U");
  drawn += ticks(x, floor + 38, per_unit(result.name, result.unit));
  return svg(floor + 76, "Monte Carlo trials of " + result.name, drawn);
}

}  // namespace leafwise::ncap
