#include "framework/measure/history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>
#include <unordered_map>

#include "framework/gum/combine.hpp"
#include "framework/gum/warning_codes.hpp"
#include "framework/hash.hpp"

namespace leafwise {
namespace {

/// `suffix` is for the label, and `samples` for the identity.
LeafPtr copy_of(const Leaf& leaf, const std::string& suffix, const std::string& samples,
                Persistence persistence) {
  auto copy = std::make_shared<Leaf>(leaf);
  copy->label += suffix;
  copy->identity += samples;
  copy->ensemble += leaf.ensemble.empty() ? "" : samples;
  copy->persistence = persistence;
  for (Leaf::Partner& partner : copy->correlations) {
    if (partner.persistence != Persistence::same) {
      partner = {partner.identity + samples, partner.r, persistence};
    }
  }
  return copy;
}

/// One leaf's components over a window.
struct Sums {
  Component latest;
  double with_signs = 0;
  double magnitudes = 0;
  double root_of_squares = 0;
};

Estimate missing(const Estimate& source, const std::string& reason) {
  Estimate estimate;
  if (!source.has_value()) {
    estimate.degrade(source.status, source.reason);
  } else {
    estimate.degrade(Status::missing, reason);
  }
  return estimate;
}

}  // namespace

void History::begin_sample(Time time) {
  stamp_ = mix(mix(++count_), static_cast<std::uint64_t>(time.time_since_epoch().count()));
  scatters_.clear();
}

bool History::needs_source(const Window& window) const {
  return window.samples || !firsts_.contains(window.name);
}

Estimate History::advance(const Window& window, const Estimate& source) {
  return window.samples ? mean(window, source) : first(window, source);
}

Estimate History::first(const Window& window, const Estimate& source) {
  if (const auto taken = firsts_.find(window.name); taken != firsts_.end()) {
    return taken->second;
  }
  if (source.status != Status::good) {
    return missing(source,
                   fmt::format("first({}) has had no good sample: {}", window.name, source.reason));
  }
  Estimate tare = source;
  tare.held = false;
  const std::string samples = fmt::format("#first:{:x}", stamp_);
  for (Component& component : tare.components) {
    if (component.leaf->persistence != Persistence::same) {
      component.leaf = copy_of(*component.leaf, "#first", samples, Persistence::same);
    }
  }
  return firsts_[window.name] = std::move(tare);
}

Estimate History::mean(const Window& window, const Estimate& source) {
  const std::size_t wanted = window.samples.value_or(0);
  std::deque<Entry>& entries = means_[{window.name, wanted}];
  if (source.has_value()) {
    if (!entries.empty() && entries.back().estimate.channels != source.channels) {
      entries.clear();
    }
    if (!source.held && source.status != Status::stale) {
      entries.push_back({source, stamp_});
    }
    if (entries.size() > wanted) {
      entries.pop_front();
    }
  }
  if (!source.has_value() || entries.size() < wanted) {
    return missing(source, fmt::format("mean({}, {}) has only {} of its samples; take more",
                                       window.name, wanted, entries.size()));
  }
  Estimate estimate = average(window, entries);
  estimate.inherit(source);
  return estimate;
}

Estimate History::average(const Window& window, const std::deque<Entry>& entries) {
  Estimate mean;
  std::vector<double> values;
  std::vector<Sums> sums;
  std::unordered_map<std::string_view, std::size_t> position;
  std::uint64_t stamps = 0;
  for (const auto& [estimate, stamp] : entries) {
    mean.inherit(estimate);
    values.push_back(estimate.value);
    stamps = mix(stamps, stamp);
    for (const Component& component : estimate.components) {
      const auto [at, is_new] = position.try_emplace(component.leaf->identity, sums.size());
      Sums& sum = is_new ? sums.emplace_back() : sums[at->second];
      sum = {component, sum.with_signs + component.value,
             sum.magnitudes + std::abs(component.value),
             std::hypot(sum.root_of_squares, component.value)};
    }
  }

  const auto n = static_cast<double>(entries.size());
  const std::string suffix = fmt::format("#mean{}", entries.size());
  const std::string samples = fmt::format("{}:{:x}", suffix, stamps);
  Scatter scatter{.observations = Observations(values)};
  for (const Sums& sum : sums) {
    const auto& [leaf, value, standard] = sum.latest;
    if (leaf->persistence == Persistence::same) {
      mean.components.push_back({leaf, sum.with_signs / n, standard});
    } else if (leaf->persistence == Persistence::unknown) {
      mean.components.push_back({copy_of(*leaf, suffix, samples, Persistence::unknown),
                                 std::copysign(sum.magnitudes / n, sum.with_signs), standard});
    } else {
      scatter.noise.push_back({leaf, std::copysign(sum.root_of_squares / n, sum.with_signs)});
    }
  }
  mean.value = scatter.observations.mean();
  if (scatter.observations.is_autocorrelated()) {
    mean.warn({warning_code::autocorrelated,
               fmt::format("the samples of mean({}, {}) are not independent (neighbours have r = "
                           "{:.2f}), so s/√n is too small; remove the drift, or sample more slowly",
                           window.name, n, scatter.observations.serial_correlation())});
  }
  add_scatter(window, suffix, samples, std::move(scatter), mean);
  return mean;
}

void History::add_scatter(const Window& window, const std::string& suffix,
                          const std::string& samples, Scatter scatter, Estimate& mean) {
  const Combination noise = combine(scatter.noise);
  const double u = std::max(scatter.observations.u(), noise.u);
  if (u == 0) {
    return;
  }
  const double dof = noise.u > scatter.observations.u() ? noise.dof : scatter.observations.dof();
  scatter.identity = fmt::format("{}|{}/scatter{}", host_, window.name, samples);
  scatter.observed = scatter.observations.u() / u;
  scatter.declared = std::sqrt(1 - (scatter.observed * scatter.observed));

  const auto leaf = make_leaf(window.name + "/scatter" + suffix, scatter.identity,
                              Size::standard(u, Distribution::normal, std::max(dof, 1.0)));
  leaf->persistence = Persistence::unknown;
  leaf->ensemble = host_ + samples;
  leaf->estimate = mean.value;
  leaf->unit = window.unit;
  std::vector<Scatter>& earlier = scatters_[samples];
  for (const Scatter& other : earlier) {
    double r =
        scatter.observed * other.observed * scatter.observations.correlation(other.observations);
    const std::array<std::span<const Component>, 2> both{scatter.noise, other.noise};
    for (const CorrelatedPair& pair : result_correlations(both)) {
      r += scatter.declared * other.declared * pair.r;
    }
    leaf->correlations.push_back({other.identity, std::clamp(r, -1.0, 1.0), Persistence::unknown});
  }
  mean.components.push_back({leaf, u, u});
  earlier.push_back(std::move(scatter));
}

}  // namespace leafwise
