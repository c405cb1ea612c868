#include "framework/measure/window_mean.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>
#include <unordered_map>

#include "framework/gum/combine.hpp"
#include "framework/gum/type_a.hpp"
#include "framework/gum/warning_codes.hpp"
#include "framework/hash.hpp"

namespace leafwise {
namespace {

/// One leaf's components over a window.
struct Sums {
  Component latest;
  /// Of the first.
  double sign = 0;
  double with_signs = 0;
  double magnitudes = 0;
  double root_of_squares = 0;
  /// Tells in which samples the sign is not the first one's; 0 if in none.
  std::uint64_t turns = 0;
};

std::vector<Sums> sum_components(const std::deque<PastSample>& samples) {
  std::vector<Sums> sums;
  std::unordered_map<std::string_view, std::size_t> position;
  for (const PastSample& sample : samples) {
    for (const Component& component : sample.estimate.components) {
      // An inner mean and another host make new copies in each sample. They are one error, which
      // must not average out unless it is noise.
      const Leaf& leaf = *component.leaf;
      const auto [at, is_new] = position.try_emplace(
          leaf.persistence == Persistence::same ? leaf.identity : leaf.label, sums.size());
      Sums& sum = is_new ? sums.emplace_back(Sums{.sign = std::copysign(1.0, component.value)})
                         : sums[at->second];
      sum.latest = component;
      sum.with_signs += component.value;
      sum.magnitudes += std::abs(component.value);
      sum.root_of_squares = std::hypot(sum.root_of_squares, component.value);
      sum.turns = sum.sign * component.value < 0 ? mix(sum.turns, sample.number) : sum.turns;
    }
  }
  return sums;
}

LeafPtr unknown_copy(const Sums& sum, const std::string& suffix, const std::string& window) {
  const auto copy = copy_leaf(*sum.latest.leaf, suffix, window, Persistence::unknown);
  if (sum.turns != 0) {
    copy->correlations.push_back({copy->identity, 1, Persistence::unknown});
    copy->identity += fmt::format("~{:x}", sum.turns);
    for (Leaf::Partner& partner : copy->correlations) {
      partner.r *= sum.sign * sum.with_signs / sum.magnitudes;
    }
  }
  return copy;
}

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
  const Combination noise = combine(scatter.noise);
  const double u = std::max(observed.u(), noise.u);
  if (u == 0) {
    return;
  }
  const double dof = noise.u > observed.u() ? noise.dof : observed.dof();
  const double seen = observed.u() / u;
  std::ranges::transform(scatter.residuals, scatter.residuals.begin(),
                         [&](double x) { return seen * x; });
  scatter.declared = std::sqrt(1 - (seen * seen));
  scatter.identity = fmt::format("{}|{}/scatter{}", host, window.name, scatter.window);

  const auto leaf =
      make_leaf(fmt::format("{}/scatter#mean{}", window.name, scatter.numbers.size()),
                scatter.identity, Size::standard(u, Distribution::normal, std::max(dof, 1.0)));
  leaf->persistence = Persistence::unknown;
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

std::shared_ptr<Leaf> copy_leaf(const Leaf& leaf, const std::string& suffix,
                                const std::string& readings, Persistence persistence) {
  auto copy = std::make_shared<Leaf>(leaf);
  copy->label += suffix;
  copy->identity += readings;
  copy->ensemble += leaf.ensemble.empty() ? "" : readings;
  copy->persistence = persistence;
  for (Leaf::Partner& partner : copy->correlations) {
    if (partner.persistence != Persistence::same) {
      partner = {partner.identity + readings, partner.r, persistence};
    }
  }
  return copy;
}

Estimate window_mean(const Window& window, const std::deque<PastSample>& samples,
                     const std::string& host, std::vector<Scatter>& earlier) {
  Estimate mean;
  Scatter scatter;
  std::vector<double> values;
  std::uint64_t stamps = 0;
  for (const auto& [estimate, number, stamp] : samples) {
    mean.inherit(estimate);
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

  for (const Sums& sum : sum_components(samples)) {
    const auto& [leaf, value, standard] = sum.latest;
    if (leaf->persistence == Persistence::same) {
      mean.components.push_back({leaf, sum.with_signs / n, standard});
    } else if (leaf->persistence == Persistence::unknown) {
      mean.components.push_back(
          {unknown_copy(sum, suffix, scatter.window), sum.sign * sum.magnitudes / n, standard});
    } else {
      scatter.noise.push_back({leaf, std::copysign(sum.root_of_squares / n, sum.with_signs)});
    }
  }
  if (observed.is_autocorrelated()) {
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
