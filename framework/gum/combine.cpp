#include "framework/gum/combine.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <string_view>
#include <unordered_map>

#include "framework/gum/distribution.hpp"

namespace leafwise {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

struct Term {
  double variance = 0;
  double dof = infinite_dof;
};

/// cᵢ Σⱼ cⱼ rᵢⱼ for each i.
std::vector<double> variance_parts(std::span<const double> c,
                                   std::span<const CorrelatedPair> pairs) {
  std::vector<double> parts(c.size());
  std::ranges::transform(c, parts.begin(), [](double x) { return x * x; });
  for (const auto& [i, j, r] : pairs) {
    parts[i] += r * c[i] * c[j];
    parts[j] += r * c[i] * c[j];
  }
  return parts;
}

std::vector<Term> independent_terms(std::span<const LeafPtr> leaves, std::span<const double> c,
                                    std::span<const double> parts,
                                    std::vector<CorrelatedPair> links) {
  std::ranges::copy(ensemble_links(leaves), std::back_inserter(links));
  std::vector<Term> terms;
  std::vector<bool> grouped(leaves.size());
  for (const auto& group : joined(leaves.size(), links)) {
    Term term;
    double squares = 0;
    for (const std::size_t i : group) {
      grouped[i] = true;
      term = {term.variance + parts[i], std::min(term.dof, leaves[i]->dof)};
      squares += c[i] * c[i];
    }
    // Where r = ±1 cancels a group, only rounding is left, and it may be negative.
    term.variance = term.variance > 4 * epsilon * squares ? term.variance : 0;
    terms.push_back(term);
  }
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    if (!grouped[i]) {
      terms.push_back({parts[i], leaves[i]->dof});
    }
  }
  return terms;
}

bool in_one_ensemble(const Leaf& a, const Leaf& b) {
  return !a.ensemble.empty() && a.ensemble == b.ensemble;
}

double worst_case(std::span<const LeafPtr> leaves, std::span<const double> c,
                  std::vector<CorrelatedPair> pairs) {
  std::erase_if(pairs, [&](const CorrelatedPair& pair) {
    return !in_one_ensemble(*leaves[pair.i], *leaves[pair.j]);
  });
  const std::vector<double> parts = variance_parts(c, pairs);
  std::map<std::string_view, Term> ensembles;
  double sum = 0;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    if (leaves[i]->ensemble.empty()) {
      sum += std::abs(c[i]) * leaves[i]->bound_factor;
    } else {
      Term& term = ensembles[leaves[i]->ensemble];
      term = {term.variance + parts[i], std::min(term.dof, leaves[i]->dof)};
    }
  }
  for (const auto& [name, term] : ensembles) {
    sum += std::sqrt(std::max(term.variance, 0.0)) *
           default_bound_factor(Distribution::normal, term.dof);
  }
  return sum;
}

}  // namespace

Combination combine(std::span<const Component> components) {
  Combination result{.shares = std::vector<double>(components.size())};
  double scale = 0;
  for (const Component& component : components) {
    scale = std::max(scale, std::abs(component.value));
  }
  if (scale == 0) {
    return result;
  }
  std::vector<double> c(components.size());
  std::ranges::transform(components, c.begin(),
                         [&](const Component& component) { return component.value / scale; });
  const std::vector<LeafPtr> leaves = leaves_of(components);
  const std::vector<CorrelatedPair> pairs = correlated_pairs(leaves);
  const std::vector<double> parts = variance_parts(c, pairs);
  const std::vector<Term> terms = independent_terms(leaves, c, parts, pairs);

  double variance = 0;
  for (const Term& term : terms) {
    variance += term.variance;
  }
  result.u = scale * std::sqrt(variance);
  result.worst_case = scale * worst_case(leaves, c, pairs);
  if (variance > 0) {
    double inverse_dof = 0;
    for (const Term& term : terms) {
      inverse_dof += (term.variance / variance) * (term.variance / variance) / term.dof;
    }
    result.dof = inverse_dof > 0 ? 1 / inverse_dof : infinite_dof;
    std::ranges::transform(parts, result.shares.begin(),
                           [&](double part) { return part / variance; });
  }
  std::ranges::copy_if(pairs, std::back_inserter(result.approximate), [&](const auto& pair) {
    const Leaf& a = *leaves[pair.i];
    const Leaf& b = *leaves[pair.j];
    return std::isfinite(std::min(a.dof, b.dof)) && !in_one_ensemble(a, b);
  });
  return result;
}

std::vector<CorrelatedPair> result_correlations(
    std::span<const std::span<const Component>> results) {
  if (results.size() < 2) {
    return {};
  }
  // Each result as a sparse vector of length 1 over the leaves of all of them.
  std::unordered_map<std::string_view, std::size_t> position;
  std::vector<LeafPtr> leaves;
  std::vector<std::vector<std::pair<std::size_t, double>>> vectors(results.size());
  for (std::size_t a = 0; a < results.size(); ++a) {
    const double u = combine(results[a]).u;
    for (const Component& component : u > 0 ? results[a] : std::span<const Component>()) {
      const auto [at, is_new] = position.try_emplace(component.leaf->identity, leaves.size());
      if (is_new) {
        leaves.push_back(component.leaf);
      }
      vectors[a].emplace_back(at->second, component.value / u);
    }
  }
  const std::vector<CorrelatedPair> pairs = correlated_pairs(leaves);
  std::vector<CorrelatedPair> found;
  for (std::size_t a = 0; a < results.size(); ++a) {
    std::vector<double> dense(leaves.size());
    for (const auto& [i, value] : vectors[a]) {
      dense[i] = value;
    }
    std::vector<double> spread = dense;
    for (const auto& [i, j, r] : pairs) {
      spread[i] += r * dense[j];
      spread[j] += r * dense[i];
    }
    for (std::size_t b = a + 1; b < results.size(); ++b) {
      double r = 0;
      for (const auto& [i, value] : vectors[b]) {
        r += spread[i] * value;
      }
      if (std::abs(r) > 16 * epsilon) {
        found.push_back({a, b, std::clamp(r, -1.0, 1.0)});
      }
    }
  }
  return found;
}

}  // namespace leafwise
