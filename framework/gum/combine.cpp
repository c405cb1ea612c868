#include "framework/gum/combine.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <unordered_map>
#include <utility>

#include "framework/gum/distribution.hpp"

namespace leafwise {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

bool in_one_ensemble(const Leaf& a, const Leaf& b) {
  return !a.ensemble.empty() && a.ensemble == b.ensemble;
}

}  // namespace

Combiner::Combiner(std::span<const LeafPtr> leaves)
    : pairs_(correlated_pairs(leaves)), c_(leaves.size()), parts_(leaves.size()) {
  for (const CorrelatedPair& pair : pairs_) {
    if (in_one_ensemble(*leaves[pair.i], *leaves[pair.j])) {
      pairs_in_ensembles_.push_back(pair);
    } else if (std::isfinite(std::min(leaves[pair.i]->dof, leaves[pair.j]->dof))) {
      approximate_.push_back(pair);
    }
  }
  std::map<Identity, Group> ensembles;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    const Leaf& leaf = *leaves[i];
    dofs_.push_back(leaf.dof);
    bound_factors_.push_back(leaf.ensemble.empty() ? leaf.bound_factor : 0);
    if (!leaf.ensemble.empty()) {
      Group& ensemble = ensembles[leaf.ensemble];
      ensemble.members.push_back(i);
      ensemble.dof = std::min(ensemble.dof, leaf.dof);
    }
  }
  for (auto& [name, ensemble] : ensembles) {
    ensemble.bound_factor = default_bound_factor(Distribution::normal, ensemble.dof);
    ensembles_.push_back(std::move(ensemble));
  }
  std::vector<CorrelatedPair> links = pairs_;
  std::ranges::copy(ensemble_links(leaves), std::back_inserter(links));
  for (auto& members : joined(leaves.size(), links)) {
    Group& term = terms_.emplace_back(Group{std::move(members)});
    for (const std::size_t i : term.members) {
      term.dof = std::min(term.dof, std::exchange(dofs_[i], 0));
    }
  }
}

void Combiner::find_parts(std::span<const CorrelatedPair> pairs) {
  std::ranges::transform(c_, parts_.begin(), [](double x) { return x * x; });
  for (const auto& [i, j, r] : pairs) {
    parts_[i] += r * c_[i] * c_[j];
    parts_[j] += r * c_[i] * c_[j];
  }
}

double Combiner::worst_case() {
  find_parts(pairs_in_ensembles_);
  double sum = 0;
  for (std::size_t i = 0; i < c_.size(); ++i) {
    sum += std::abs(c_[i]) * bound_factors_[i];
  }
  for (const Group& ensemble : ensembles_) {
    double variance = 0;
    for (const std::size_t i : ensemble.members) {
      variance += parts_[i];
    }
    sum += std::sqrt(std::max(variance, 0.0)) * ensemble.bound_factor;
  }
  return sum;
}

void Combiner::add_up_terms() {
  find_parts(pairs_);
  double variance = 0;
  double spread = 0;
  const auto add = [&](double part, double dof) {
    variance += part;
    spread += part * part / dof;
  };
  for (const Group& term : terms_) {
    double part = 0;
    double squares = 0;
    for (const std::size_t i : term.members) {
      part += parts_[i];
      squares += c_[i] * c_[i];
    }
    // Where r = ±1 cancels a group, only rounding is left, and it may be negative.
    add(part > 4 * epsilon * squares ? part : 0, term.dof);
  }
  for (std::size_t i = 0; i < c_.size(); ++i) {
    if (dofs_[i] > 0) {
      add(parts_[i], dofs_[i]);
    }
  }
  result_.u = std::sqrt(variance);
  result_.dof = spread > 0 ? variance * variance / spread : infinite_dof;
  std::ranges::transform(parts_, result_.shares.begin(),
                         [&](double part) { return variance > 0 ? part / variance : 0; });
}

const Combination& Combiner::combine(std::span<const double> components) {
  double scale = 0;
  for (const double component : components) {
    scale = std::max(scale, std::abs(component));
  }
  if (scale == 0) {
    return result_ = {.shares = std::vector<double>(c_.size())};
  }
  std::ranges::transform(components, c_.begin(), [&](double x) { return x / scale; });
  result_.shares.resize(c_.size());
  result_.approximate = approximate_;
  result_.worst_case = scale * worst_case();
  add_up_terms();
  result_.u *= scale;
  return result_;
}

Combination combine(std::span<const Component> components) {
  return Combiner(leaves_of(components)).combine(values_of(components));
}

std::vector<CorrelatedPair> result_correlations(
    std::span<const std::span<const Component>> results) {
  if (results.size() < 2) {
    return {};
  }
  // Each result as a sparse vector of length 1 over the leaves of all of them.
  std::unordered_map<Identity, std::size_t> position;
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
