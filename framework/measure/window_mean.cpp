#include "framework/measure/window_mean.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "framework/gum/combine.hpp"
#include "framework/gum/type_a.hpp"
#include "framework/gum/warning_codes.hpp"
#include "framework/hash.hpp"
#include "framework/measure/component_sums.hpp"

namespace leafwise {
namespace {

struct Overlap {
  double count = 0;
  double product = 0;
};

Overlap overlap(const Scatter& a, const Scatter& b) {
  Overlap shared;
  for (std::size_t i = 0, j = 0; i < a.numbers.size() && j < b.numbers.size();) {
    const auto order = a.numbers[i] <=> b.numbers[j];
    if (std::is_eq(order)) {
      shared = {shared.count + 1, shared.product + (a.residuals[i] * b.residuals[j])};
    }
    i += std::is_lteq(order) ? 1 : 0;
    j += std::is_gteq(order) ? 1 : 0;
  }
  return shared;
}

double correlation(const Scatter& a, const Scatter& b) {
  const Overlap shared = overlap(a, b);
  const double part =
      shared.count / std::sqrt(static_cast<double>(a.numbers.size() * b.numbers.size()));
  double r = shared.product;
  const std::array<std::span<const Component>, 2> both{a.noise, b.noise};
  for (const CorrelatedPair& pair : result_correlations(both)) {
    r += part * a.declared * b.declared * pair.r;
  }
  return std::clamp(r, -1.0, 1.0);
}

void add_scatter(const Window& window, const Observations& observed, const std::string& host,
                 Scatter& scatter, std::span<const Scatter> earlier, Estimate& mean) {
  const auto [leaf, u] =
      scatter_of_mean(fmt::format("{}/scatter#mean{}", window.name, scatter.numbers.size()),
                      fmt::format("{}|{}/scatter{}", host, window.name, scatter.window),
                      observed.u(), observed.dof(), scatter.noise);
  if (!leaf) {
    return;
  }
  const double seen = observed.u() / u;
  std::ranges::transform(scatter.residuals, scatter.residuals.begin(),
                         [&](double x) { return seen * x; });
  scatter.declared = std::sqrt(1 - (seen * seen));
  scatter.identity = leaf->identity;
  leaf->ensemble = host + scatter.window;
  leaf->estimate = mean.value;
  leaf->unit = window.unit;
  for (const Scatter& other : earlier) {
    if (!other.identity.empty()) {
      leaf->correlations.push_back(
          {other.identity, correlation(scatter, other), Persistence::unknown});
    }
  }
  mean.components.push_back({leaf, u, u});
}

}  // namespace

Estimate window_mean(const Window& window, const std::deque<PastSample>& samples,
                     const std::string& host, std::vector<Scatter>& earlier) {
  Estimate mean;
  Scatter scatter;
  ComponentSums sums;
  std::vector<double> values;
  std::uint64_t stamps = 0;
  for (const auto& [estimate, number, stamp] : samples) {
    mean.inherit(estimate);
    sums.add(estimate.components, number);
    values.push_back(estimate.value);
    scatter.numbers.push_back(number);
    stamps = mix(stamps, stamp);
  }
  if (!mean.has_value()) {
    return mean;
  }
  const auto n = static_cast<double>(samples.size());
  const Observations observed(values);
  mean.value = observed.mean();
  scatter.residuals = observed.direction();
  const std::string suffix = fmt::format("#mean{}", samples.size());
  const auto same = std::ranges::find_if(earlier, [&](const Scatter& other) {
    return other.numbers.size() == samples.size() && overlap(scatter, other).count >= n / 2;
  });
  scatter.window = same != earlier.end() ? same->window : fmt::format("{}:{:x}", suffix, stamps);

  ComponentSums::Mean components = sums.mean(suffix, scatter.window);
  mean.components = std::move(components.lasting);
  scatter.noise = std::move(components.noise);
  if (is_autocorrelated(observed.serial_correlation(), n)) {
    mean.warn({warning_code::autocorrelated,
               fmt::format("the samples of mean({}, {}) are not independent (neighbours have r = "
                           "{:.2f}), so s/√n is too "
                           "small; remove the drift, or sample more slowly",
                           window.name, n, observed.serial_correlation())});
  }
  add_scatter(window, observed, host, scatter, earlier, mean);
  earlier.push_back(std::move(scatter));
  return mean;
}

}  // namespace leafwise
