#include "framework/gum/unknown_correlation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <ranges>

namespace leafwise {
namespace {

/// Noise is independent from one reading to the next, and the scatters of means state their own r.
bool lasts(const Leaf& leaf) {
  return !leaf.copy_of.empty() || (leaf.persistence != Persistence::fresh &&
                                   leaf.identity == leaf.identity.without_occasions());
}

/// The sums of the positive and of the negative components.
struct SignedSums {
  double positive = 0;
  double negative = 0;

  void add(double component) { (component > 0 ? positive : negative) += component; }
};

}  // namespace

UnknownCorrelations::UnknownCorrelations(std::span<const LeafPtr> leaves) {
  const auto is_copy = [](const LeafPtr& leaf) {
    return !leaf->copy_of.empty() || !leaf->noise.empty();
  };
  if (leaves.size() < 2 || std::ranges::none_of(leaves, is_copy)) {
    return;
  }
  leaves_.assign(leaves.begin(), leaves.end());
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    positions_.emplace(leaves[i]->identity, i);
  }
  group_copies();
  link_copies();
  take_stated_pairs();
  find_shared_noise();
}

void UnknownCorrelations::group_copies() {
  std::unordered_map<Identity, std::size_t> first_with;
  std::vector<CorrelatedPair> alike;
  const auto name = [&](std::size_t i, const Identity& origin) {
    if (const std::size_t first = first_with.try_emplace(origin, i).first->second; first != i) {
      alike.push_back({first, i, 0});
    }
  };
  for (std::size_t i = 0; i < leaves_.size(); ++i) {
    const Leaf& leaf = *leaves_[i];
    name(i, leaf.copy_of.empty() ? leaf.identity : leaf.identity.without_occasions());
    if (!leaf.copy_of.empty()) {
      name(i, leaf.copy_of);
    }
  }
  constexpr std::size_t alone = std::numeric_limits<std::size_t>::max();
  error_of_.assign(leaves_.size(), alone);
  for (auto& members : joined(leaves_.size(), alike)) {
    for (const std::size_t i : members) {
      error_of_[i] = errors_.size();
    }
    errors_.push_back({std::move(members)});
  }
  for (std::size_t i = 0; i < leaves_.size(); ++i) {
    if (error_of_[i] == alone) {
      error_of_[i] = errors_.size();
      errors_.push_back({{i}});
    }
  }
}

void UnknownCorrelations::link_copies() {
  std::unordered_map<Identity, std::size_t> error_named;
  for (std::size_t i = 0; i < leaves_.size(); ++i) {
    if (!leaves_[i]->correlations.empty() && lasts(*leaves_[i])) {
      error_named.emplace(leaves_[i]->identity.without_occasions(), error_of_[i]);
    }
  }
  for (std::size_t i = 0; i < leaves_.size(); ++i) {
    for (const Leaf::Partner& partner : leaves_[i]->correlations) {
      const auto other = error_named.find(partner.identity.without_occasions());
      if (other != error_named.end() && other->second != error_of_[i] && lasts(*leaves_[i])) {
        Link& link = links_[std::minmax(error_of_[i], other->second)];
        link.least_r = std::min(link.least_r, partner.r);
        link.greatest_r = std::max(link.greatest_r, partner.r);
      }
    }
  }
}

void UnknownCorrelations::take_stated_pairs() {
  // An r of 0 is a statement too, which correlated_pairs() leaves out.
  std::map<std::pair<std::size_t, std::size_t>, double> stated;
  for (std::size_t i = 0; i < leaves_.size(); ++i) {
    for (const Leaf::Partner& partner : leaves_[i]->correlations) {
      const auto other = positions_.find(partner.identity);
      if (other != positions_.end() && other->second != i) {
        stated.emplace(std::minmax(i, other->second), partner.r);
      }
    }
  }
  for (const auto& [ends, r] : stated) {
    const auto [i, j] = ends;
    if (error_of_[i] == error_of_[j]) {
      const bool is_one_leaf =
          leaves_[i]->identity.without_occasions() == leaves_[j]->identity.without_occasions();
      Copies& copies = errors_[error_of_[i]];
      (is_one_leaf ? copies.assumed : copies.stated).push_back({i, j, r});
    } else if (const auto link = links_.find(std::minmax(error_of_[i], error_of_[j]));
               link != links_.end()) {
      link->second.stated.push_back({i, j, r});
    }
  }
  std::erase_if(links_, [&](const auto& link) {
    const auto [a, b] = link.first;
    return link.second.stated.size() == errors_[a].members.size() * errors_[b].members.size();
  });
}

void UnknownCorrelations::find_shared_noise() {
  for (std::size_t i = 0; i < leaves_.size(); ++i) {
    for (const Leaf::Partner& noise : leaves_[i]->noise) {
      if (const auto present = positions_.find(noise.identity); present != positions_.end()) {
        shared_noise_.push_back({i, present->second, noise.r});
      }
    }
  }
}

std::vector<std::vector<std::size_t>> UnknownCorrelations::related() const {
  std::vector<CorrelatedPair> pairs = shared_noise_;
  for (const Copies& copies : errors_) {
    for (const std::size_t i : std::span(copies.members).subspan(1)) {
      pairs.push_back({copies.members.front(), i, 0});
    }
  }
  for (const auto& [ends, link] : links_) {
    pairs.push_back({errors_[ends.first].members.front(), errors_[ends.second].members.front(), 0});
  }
  return joined(leaves_.size(), pairs);
}

/// Adds up what u² would gain. All is relative to the largest figure, so squares cannot underflow.
class UnknownCorrelations::Sum {
 public:
  Sum(const UnknownCorrelations& relations, std::span<const double> components,
      std::span<const ComponentPart> parts)
      : relations_(relations), c_(components.begin(), components.end()) {
    for (const double component : components) {
      scale_ = std::max(scale_, std::abs(component));
    }
    for (const ComponentPart& part : parts) {
      scale_ = std::max(scale_, std::abs(part.value));
    }
    for (double& component : c_) {
      component /= scale_;
    }
    turned_.fill(c_);
    for (const ComponentPart& part : parts) {
      if (part.kind == ComponentPart::Kind::on_range) {
        auto& [leaf, by_range] = ranges_[part.leaf->identity];
        leaf = part.leaf.get();
        by_range[part.range] += part.value / scale_;
      } else if (const auto at = relations.positions_.find(part.leaf->identity);
                 at != relations.positions_.end()) {
        turned_.at(static_cast<std::size_t>(part.kind))[at->second] -= 2 * part.value / scale_;
      }
    }
  }

  Excess run() {
    for (const Copies& copies : relations_.errors_) {
      if (copies.members.size() > 1 && gains(within(copies))) {
        blame(copies.members);
      }
    }
    for (const auto& [ends, link] : relations_.links_) {
      const Copies& a = relations_.errors_[ends.first];
      const Copies& b = relations_.errors_[ends.second];
      if (gains(between(a, b, link))) {
        blame(a.members);
        blame(b.members);
      }
    }
    for (const auto& [i, j, r] : relations_.shared_noise_) {
      if (gains(2 * r * c_[i] * c_[j])) {
        blame(std::array{i, j});
      }
    }
    for (const auto& [leaf, by_range] : std::views::values(ranges_)) {
      SignedSums sums;
      for (const double part : std::views::values(by_range)) {
        sums.add(part);
      }
      if (gains(-2 * sums.positive * sums.negative)) {
        excess_.across_ranges.push_back(leaf);
      }
    }
    excess_.u = scale_ * std::sqrt(variance_);
    return std::move(excess_);
  }

 private:
  static SignedSums sums_of(const Copies& copies, const std::vector<double>& components) {
    SignedSums sums;
    for (const std::size_t i : copies.members) {
      sums.add(components[i]);
    }
    return sums;
  }

  [[nodiscard]] double within(const Copies& copies) const {
    double greatest = 0;
    for (const std::vector<double>& v : turned_) {
      const auto [positive, negative] = sums_of(copies, v);
      double variance = (positive * positive) + (negative * negative);
      for (const auto& [i, j, r] : copies.stated) {
        variance -= 2 * std::max(v[i] * v[j], 0.0);
      }
      greatest = std::max(greatest, variance);
    }
    for (const std::size_t i : copies.members) {
      greatest -= c_[i] * c_[i];
    }
    for (const auto& [i, j, r] : copies.assumed) {
      greatest -= 2 * r * c_[i] * c_[j];
    }
    return greatest;
  }

  [[nodiscard]] double between(const Copies& a, const Copies& b, const Link& link) const {
    double greatest = 0;
    for (const std::vector<double>& v : turned_) {
      const auto [p1, n1] = sums_of(a, v);
      const auto [p2, n2] = sums_of(b, v);
      double covariance =
          (link.greatest_r * ((p1 * p2) + (n1 * n2))) + (link.least_r * ((p1 * n2) + (n1 * p2)));
      for (const auto& [i, j, r] : link.stated) {
        covariance -= std::max(link.greatest_r * v[i] * v[j], link.least_r * v[i] * v[j]);
      }
      greatest = std::max(greatest, covariance);
    }
    // What a stated r takes off u² is known, and stays off.
    return 2 * greatest;
  }

  bool gains(double variance) {
    constexpr double rounding = 1e-12;
    variance_ += variance > rounding ? variance : 0;
    return variance > rounding;
  }

  void blame(std::span<const std::size_t> members) {
    for (const std::size_t i : members) {
      excess_.copies.push_back(relations_.leaves_[i].get());
    }
  }

  const UnknownCorrelations& relations_;
  double scale_ = std::numeric_limits<double>::min();
  std::vector<double> c_;
  /// By ComponentPart::Kind: as they are, and with the parts of one kind of reading turned.
  std::array<std::vector<double>, 3> turned_;
  std::map<Identity, std::pair<const Leaf*, std::map<double, double>>> ranges_;
  double variance_ = 0;
  Excess excess_;
};

UnknownCorrelations::Excess UnknownCorrelations::excess(
    std::span<const double> components, std::span<const ComponentPart> parts) const {
  const auto is_on_range = [](const ComponentPart& part) {
    return part.kind == ComponentPart::Kind::on_range;
  };
  const bool has_copies = errors_.size() < leaves_.size();
  return has_copies || !links_.empty() || !shared_noise_.empty() ||
                 std::ranges::any_of(parts, is_on_range)
             ? Sum(*this, components, parts).run()
             : Excess();
}

double conservative_u(double u, const UnknownCorrelations::Excess& excess) {
  const double together = std::hypot(u, excess.u);
  return together > 1.005 * u ? together : no_value;
}

}  // namespace leafwise
