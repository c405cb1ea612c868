#include "framework/measure/running_sums.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "framework/gum/combine.hpp"
#include "framework/gum/warning_codes.hpp"

namespace leafwise {

namespace {

/// An inner mean and another host make new copies in each sample. They are one error, which must
/// not average out unless it is noise.
const std::string& key_in_sums(const Leaf& leaf) {
  return leaf.persistence == Persistence::same ? leaf.identity.text() : leaf.label;
}

/// The mean holds each reading once, so its r to one reading's noise is 1/√n of the noise's share.
std::vector<Leaf::Partner> noise_in(const std::vector<Component>& noise, double u, double n) {
  std::vector<Leaf::Partner> partners;
  for (const auto& [leaf, value, standard] : noise) {
    const double r = value / u / std::sqrt(n);
    partners.push_back({leaf->identity, r, Persistence::fresh});
    for (const Leaf::Partner& other : leaf->correlations) {
      partners.push_back({other.identity, r * other.r, other.persistence});
    }
  }
  return partners;
}

}  // namespace

void RunningSums::add(const ComponentPart& part) {
  const auto [at, is_new] =
      parts_.try_emplace({key_in_sums(*part.leaf), part.kind, part.range}, part);
  const bool keeps_sign = part.leaf->persistence == Persistence::same;
  at->second.value =
      (is_new ? 0 : at->second.value) + (keeps_sign ? part.value : std::abs(part.value));
}

/// `copies` has the mean's leaf for each of `leaves_` that is not the same in every reading.
void RunningSums::add_parts(Estimate& mean, const std::vector<LeafPtr>& copies) const {
  for (const auto& [key, sum] : parts_) {
    ComponentPart part = sum;
    part.value /= moments_.count();
    if (part.leaf->persistence != Persistence::same) {
      const auto at = positions_.find(key_in_sums(*part.leaf));
      if (at == positions_.end() || !copies[at->second]) {
        continue;
      }
      part.leaf = copies[at->second];
      part.value *= leaves_[at->second].sign;
    }
    mean.parts.push_back(std::move(part));
  }
}

void RunningSums::add(const Component& latest, LeafSums&& more, std::size_t likely_position) {
  std::size_t position = likely_position;
  const Leaf& leaf = *latest.leaf;
  if (position >= leaves_.size() || leaves_[position].latest.leaf != latest.leaf) {
    position = positions_.try_emplace(key_in_sums(leaf), leaves_.size()).first->second;
  }
  if (position == leaves_.size()) {
    more.latest = latest;
    more.first = latest.leaf;
    leaves_.push_back(std::move(more));
    return;
  }
  LeafSums& sum = leaves_[position];
  sum.latest = latest;
  sum.with_signs += more.with_signs;
  sum.magnitude = leaf.persistence == Persistence::fresh
                      ? root_sum_square(sum.magnitude, more.magnitude)
                      : sum.magnitude + more.magnitude;
  sum.positive += more.positive;
  sum.negative += more.negative;
}

void RunningSums::add(double value, Status status, std::span<const Component> components,
                      std::span<const ComponentPart> parts, std::uint64_t stamp) {
  for (const ComponentPart& part : parts) {
    add(part);
  }
  remarks_.status = std::max(remarks_.status, status);
  moments_.add(Moments(value));
  stamps_ += stamp;
  for (std::size_t i = 0; i < components.size(); ++i) {
    const double c = components[i].value;
    add(components[i],
        {{}, std::copysign(1.0, c), c, std::abs(c), c > 0 ? stamp : 0, c < 0 ? stamp : 0}, i);
  }
}

void RunningSums::add(const Estimate& sample, std::uint64_t stamp) {
  remarks_.inherit(sample);
  remarks_.origins.clear();
  departures_ += sample.departure;
  add(sample.value, sample.status, sample.components, sample.parts, stamp);
}

void RunningSums::add(const RunningSums& later) {
  remarks_.inherit(later.remarks_);
  moments_.add(later.moments_);
  stamps_ += later.stamps_;
  departures_ += later.departures_;
  for (const auto& [key, part] : later.parts_) {
    add(part);
  }
  for (std::size_t i = 0; i < later.leaves_.size(); ++i) {
    add(later.leaves_[i].latest, LeafSums(later.leaves_[i]), i);
  }
}

LeafPtr RunningSums::unknown_copy(const LeafSums& sum, const Window& window,
                                  const Occasion& occasion) {
  const Leaf& leaf = *sum.latest.leaf;
  Leaf copy = copy_for(occasion, leaf, Persistence::unknown);
  copy.label += window.label_suffix();
  if (const std::uint64_t turns = sum.sign > 0 ? sum.negative : sum.positive; turns != 0) {
    copy.correlations.push_back({copy.identity, 1, Persistence::unknown});
    copy.identity = leaf.identity.in({occasion.kind, fmt::format("{}~{:x}", occasion.key, turns)});
    for (Leaf::Partner& partner : copy.correlations) {
      partner.r *= sum.sign * sum.with_signs / sum.magnitude;
    }
  }
  return std::make_shared<const Leaf>(std::move(copy));
}

/// As an offset does in the mean square of a square wave.
bool RunningSums::has_cancelled(const Estimate& mean) const {
  double before = 0;
  for (const LeafSums& sum : leaves_) {
    if (sum.latest.leaf->persistence == Persistence::same) {
      before = root_sum_square(before, sum.magnitude / moments_.count());
    }
  }
  double after = 0;
  for (const Component& component : mean.components) {
    after = root_sum_square(after, component.value);
  }
  return after < before / 100;
}

RunningSums::Mean RunningSums::mean(const Window& window, const Occasion& occasion,
                                    const std::string& host) const {
  Mean mean{remarks_};
  Estimate& estimate = mean.estimate;
  const double n = moments_.count();
  if (n == 0 || (estimate.has_value() && !std::isfinite(moments_.u()))) {
    estimate.degrade(n == 0 ? Status::missing : Status::invalid, "its mean cannot be computed");
  }
  if (!estimate.has_value()) {
    return mean;
  }
  estimate.value = moments_.mean();
  estimate.departure = departures_ / n;
  std::vector<LeafPtr> copies;
  for (const LeafSums& sum : leaves_) {
    const auto& [leaf, value, standard] = sum.latest;
    LeafPtr& copy = copies.emplace_back();
    if (leaf->persistence == Persistence::same) {
      estimate.components.push_back({leaf, sum.with_signs / n, standard});
    } else if (leaf->persistence == Persistence::unknown) {
      copy = unknown_copy(sum, window, occasion);
      estimate.components.push_back({copy, sum.sign * sum.magnitude / n, standard});
    } else {
      mean.noise.push_back({leaf, std::copysign(sum.magnitude / n, sum.with_signs)});
    }
  }
  add_parts(estimate, copies);
  if (is_autocorrelated(moments_.serial_correlation(), n)) {
    estimate.warn({warning_code::autocorrelated,
                   fmt::format("the samples of mean({}, {}) are not independent (neighbours have r "
                               "= {:.2f}), so s/√n is too small; remove the drift, or sample more "
                               "slowly",
                               window.name, n, moments_.serial_correlation())});
  }
  const Combination declared = combine(mean.noise);
  if (const double u = std::max(moments_.u(), declared.u); u > 0) {
    const double dof = declared.u > moments_.u() ? declared.dof : n - 1;
    mean.scatter =
        make_leaf(window.scatter_label(), Identity(host, window.name + "/scatter").in(occasion),
                  Size::standard(u, Distribution::normal, std::max(dof, 1.0)));
    mean.scatter->persistence = Persistence::unknown;
    mean.scatter->ensemble = Identity::parse(host).in(occasion);
    mean.scatter->noise = noise_in(mean.noise, u, n);
    mean.scatter->estimate = estimate.value;
    mean.scatter->unit = window.unit;
    estimate.components.push_back({mean.scatter, u, u});
  }
  if (estimate.linearised && has_cancelled(estimate)) {
    estimate.warn(
        {warning_code::nonlinear,
         fmt::format("the first-order terms cancel among the samples of mean({}, {}), but "
                     "higher orders need not; allow for them with a Quantity",
                     window.name, n)});
  }
  return mean;
}

}  // namespace leafwise
