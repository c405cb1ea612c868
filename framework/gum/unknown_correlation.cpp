#include "framework/gum/unknown_correlation.hpp"

#include <cmath>
#include <map>
#include <ranges>

namespace leafwise {
namespace {

std::vector<std::vector<std::size_t>> copies_of_one_error(std::span<const LeafPtr> leaves) {
  std::map<Identity, std::vector<std::size_t>> by_error;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    if (!leaves[i]->copy_of.empty()) {
      by_error[leaves[i]->copy_of].push_back(i);
    }
  }
  // A leaf of the present reading, beside its copies from other readings.
  for (std::size_t i = 0; i < leaves.size() && !by_error.empty(); ++i) {
    const Leaf& leaf = *leaves[i];
    if (const auto copies = by_error.find(leaf.identity);
        copies != by_error.end() && leaf.copy_of != leaf.identity) {
      copies->second.push_back(i);
    }
  }
  std::vector<std::vector<std::size_t>> groups;
  for (auto& [error, copies] : by_error) {
    if (copies.size() > 1) {
      groups.push_back(std::move(copies));
    }
  }
  return groups;
}

std::vector<CorrelatedPair> parted_tares(std::span<const LeafPtr> leaves) {
  const auto stem = [](const Identity& identity) { return identity.before(Occasion::Kind::first); };
  std::multimap<Identity, std::size_t> tares;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    if (!leaves[i]->correlations.empty() && leaves[i]->identity.has(Occasion::Kind::first)) {
      tares.emplace(stem(leaves[i]->identity), i);
    }
  }
  std::vector<CorrelatedPair> pairs;
  for (const auto& [own_stem, i] : tares) {
    for (const Leaf::Partner& partner : leaves[i]->correlations) {
      const auto [begin, end] = tares.equal_range(stem(partner.identity));
      for (const auto& [other_stem, j] : std::ranges::subrange(begin, end)) {
        if (own_stem < other_stem && leaves[j]->identity != partner.identity) {
          pairs.push_back({i, j, partner.r});
        }
      }
    }
  }
  return pairs;
}

}  // namespace

UnknownCorrelations::UnknownCorrelations(std::span<const LeafPtr> leaves)
    : copies_(copies_of_one_error(leaves)), tares_(parted_tares(leaves)) {}

UnknownCorrelations::Excess UnknownCorrelations::of_copies(
    std::span<const double> components) const {
  Excess excess;
  for (const std::vector<std::size_t>& copies : copies_) {
    double sum = 0;
    double apart = 0;
    for (const std::size_t i : copies) {
      sum += components[i];
      apart = std::hypot(apart, components[i]);
    }
    if (std::abs(sum) > apart) {
      excess.u = std::hypot(excess.u, sum * std::sqrt(1 - std::pow(apart / sum, 2)));
      excess.leaves.insert(excess.leaves.end(), copies.begin(), copies.end());
    }
  }
  return excess;
}

UnknownCorrelations::Excess UnknownCorrelations::of_tares(
    std::span<const double> components) const {
  Excess excess;
  for (const auto& [i, j, r] : tares_) {
    if (const double covariance = r * components[i] * components[j]; covariance > 0) {
      excess.u = std::hypot(excess.u, std::sqrt(2 * covariance));
      excess.leaves.insert(excess.leaves.end(), {i, j});
    }
  }
  return excess;
}

}  // namespace leafwise
