#include "framework/monte_carlo/summary.hpp"

#include <algorithm>
#include <cmath>

namespace leafwise {
namespace {

void add_moments(std::span<const double> values, Summary& summary) {
  const auto n = static_cast<double>(values.size());
  const double origin = values.front();
  double shift = 0;
  double scale = 0;
  for (const double value : values) {
    shift += (value - origin) / n;
    scale = std::max(scale, std::abs(value - origin));
  }
  summary.mean = origin + shift;
  double squares = 0;
  for (const double value : scale > 0 ? values : std::span<const double>()) {
    const double residual = (value - origin - shift) / scale;
    squares += residual * residual;
  }
  summary.u = scale * std::sqrt(squares / (n - 1));
}

void sort_tails(std::span<double> values, std::size_t tail) {
  if (2 * tail >= values.size()) {
    std::ranges::sort(values);
    return;
  }
  const auto low_end = values.begin() + static_cast<std::ptrdiff_t>(tail);
  const auto high_start = values.end() - static_cast<std::ptrdiff_t>(tail);
  std::nth_element(values.begin(), low_end, values.end());
  std::nth_element(low_end, high_start, values.end());
  std::sort(values.begin(), low_end);
  std::sort(high_start, values.end());
}

}  // namespace

Summary summarise(std::span<double> values, double probability) {
  Summary summary;
  if (values.size() < 2) {
    return summary;
  }
  add_moments(values, summary);
  const auto q =
      static_cast<std::size_t>(std::llround(probability * static_cast<double>(values.size())));
  const std::size_t tail = values.size() - q;
  if (tail == 0) {
    return summary;
  }
  sort_tails(values, tail);
  const auto from = [&](std::size_t r) { return Interval{values[r], values[r + q]}; };
  std::size_t best = 0;
  for (std::size_t r = 1; r < tail; ++r) {
    best = values[r + q] - values[r] < values[best + q] - values[best] ? r : best;
  }
  summary.symmetric = from((tail - 1) / 2);
  summary.shortest = from(best);
  return summary;
}

Histogram make_histogram(std::span<const double> values, Interval range, std::size_t bins) {
  Histogram histogram{range, std::vector<std::size_t>(bins)};
  const auto count = static_cast<double>(bins);
  for (const double value : values) {
    const double bin = (value - range.low) / (range.high - range.low) * count;
    if (bin >= 0 && bin < count) {
      ++histogram.counts[static_cast<std::size_t>(bin)];
    }
  }
  return histogram;
}

}  // namespace leafwise
