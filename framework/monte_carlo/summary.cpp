#include "framework/monte_carlo/summary.hpp"

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "framework/monte_carlo/scan.hpp"

namespace leafwise {
namespace {

constexpr std::size_t first_trials = 8192;
constexpr double infinity = std::numeric_limits<double>::infinity();

void sort_values(std::vector<double>& values) {
  hwy::Sorter()(values.data(), values.size(), hwy::SortAscending());
}

/// Its tails are all the values.
Scan whole_scan() {
  return {.low_limit = infinity, .high_limit = infinity};
}

/// From the first trials: their median and width, and limits that nearly always hold the tails.
Scan plan_scan(std::span<const double> values, double probability) {
  Scan first = whole_scan();
  for (std::size_t at = 0; at < values.size() && first.finite < first_trials; at += first_trials) {
    scan_trials(values.subspan(at, std::min(first_trials, values.size() - at)), first);
  }
  Scan plan = whole_scan();
  std::vector<double>& sorted = first.tails;
  if (sorted.empty()) {
    return plan;
  }
  sort_values(sorted);
  plan.origin = sorted[sorted.size() / 2];
  if (const double width = (sorted.back() / 2) - (sorted.front() / 2); std::isnormal(width)) {
    plan.scale = std::ldexp(1, -std::ilogb(width));
  }
  const double expected = (1 - probability) * static_cast<double>(sorted.size());
  const auto rank = static_cast<std::size_t>(expected + (4 * std::sqrt(expected)) + 4);
  if (2 * rank < sorted.size()) {
    plan.low_limit = sorted[rank];
    plan.high_limit = sorted[sorted.size() - 1 - rank];
    plan.tails.reserve(values.size() / sorted.size() * rank * 9 / 4);
  }
  return plan;
}

/// Sorted values, of which the first and the last `tail` are those of all trials.
std::vector<double> sorted_tails(std::span<const double> values, Scan scan, std::size_t tail) {
  sort_values(scan.tails);
  const auto low = std::ranges::lower_bound(scan.tails, scan.low_limit) - scan.tails.begin();
  const auto fewest = static_cast<std::size_t>(std::min(low, std::ssize(scan.tails) - low));
  if (fewest < tail && scan.tails.size() < scan.finite) {
    scan = whole_scan();
    scan_trials(values, scan);
    sort_values(scan.tails);
  }
  return std::move(scan.tails);
}

}  // namespace

MonteCarlo summarise(std::span<const double> values, double probability) {
  Scan scan = plan_scan(values, probability);
  scan_trials(values, scan);
  MonteCarlo summary{.failed = values.size() - scan.finite};
  if (scan.finite < 2) {
    return summary;
  }
  const auto n = static_cast<double>(scan.finite);
  summary.mean = scan.origin + (scan.sum / n / scan.scale);
  summary.u =
      std::sqrt(std::max(scan.squares - (scan.sum * scan.sum / n), 0.0) / (n - 1)) / scan.scale;
  const std::size_t tail = scan.finite - static_cast<std::size_t>(std::llround(probability * n));
  if (tail == 0) {
    return summary;
  }
  const std::vector<double> sorted = sorted_tails(values, std::move(scan), tail);
  const std::span<const double> high = std::span(sorted).last(tail);
  std::size_t best = 0;
  for (std::size_t r = 1; r < tail; ++r) {
    best = high[r] - sorted[r] < high[best] - sorted[best] ? r : best;
  }
  summary.symmetric = {sorted[(tail - 1) / 2], high[(tail - 1) / 2]};
  summary.shortest = {sorted[best], high[best]};
  return summary;
}

Histogram make_histogram(std::span<const double> values, Interval range, std::size_t bins) {
  Histogram histogram{range, std::vector<std::size_t>(bins)};
  const auto count = static_cast<double>(bins);
  const double density = count / (range.high - range.low);
  for (const double value : values) {
    if (const double bin = (value - range.low) * density; bin >= 0 && bin < count) {
      ++histogram.counts[static_cast<unsigned>(bin)];
    }
  }
  return histogram;
}

}  // namespace leafwise
