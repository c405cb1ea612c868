#include "framework/monte_carlo/draws.hpp"

#include <algorithm>

#include <boost/random/chi_squared_distribution.hpp>

#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <set>

#include "framework/gum/distribution.hpp"
#include "framework/hash.hpp"

namespace leafwise {
namespace {

/// For Boost's distributions, which take one number at a time.
struct SplitMix {
  using result_type = std::uint64_t;

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
  result_type operator()() const { return mix(0, state++); }

  std::uint64_t& state;
};

/// From a normal variable to the one with the same quantile in another distribution.
double through_copula(double z, Distribution distribution, double dof) {
  const double central = std::min(std::erf(std::abs(z) / std::numbers::sqrt2), 1 - 0x1p-53);
  return std::copysign(coverage_factor(central, distribution, dof), z);
}

}  // namespace

Draws::Draws(std::span<const LeafPtr> leaves, std::uint64_t seed) : root_(leaves) {
  std::set<std::uint64_t> seeds;
  std::map<std::pair<Identity, Identity>, Divisor> divisors;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    const Leaf& leaf = *leaves[i];
    std::uint64_t own = mix_text(seed, leaf.label);
    // Copies from different samples have one label.
    while (!seeds.insert(own).second) {
      own = mix(own);
    }
    const bool is_normal = leaf.distribution == Distribution::normal;
    sources_.push_back({own, leaf.distribution, leaf.dof, is_normal || root_.is_correlated(i)});
    if (!leaf.ensemble.empty() || (is_normal && !root_.is_correlated(i))) {
      const std::pair key(leaf.ensemble, leaf.ensemble.empty() ? leaf.identity : Identity());
      Divisor& divisor = divisors.try_emplace(key, Divisor{0, infinite_dof}).first->second;
      divisor.seed += mix(own, 1);
      divisor.dof = std::min(divisor.dof, leaf.dof);
      divisor.members.push_back(i);
    }
  }
  for (auto& [key, divisor] : divisors) {
    if (std::isfinite(divisor.dof)) {
      for (const std::size_t i : divisor.members) {
        sources_[i] = {sources_[i].seed, Distribution::normal, divisor.dof, true, true};
      }
      divisors_.push_back(std::move(divisor));
    }
  }
}

double Draws::least_dof() const {
  double least = infinite_dof;
  for (const Source& source : sources_) {
    if (source.distribution == Distribution::normal) {
      least = std::min(least, source.dof);
    }
  }
  return least;
}

void Draws::begin_chunk(std::uint64_t chunk) {
  for (Source& source : sources_) {
    source.stream = RandomStream(mix(source.seed, chunk + 2));
  }
  for (Divisor& divisor : divisors_) {
    divisor.state = mix(divisor.seed, chunk);
  }
}

void Draws::fill(std::span<double* const> columns, std::size_t rows) {
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    Source& source = sources_[i];
    source.stream.fill(source.starts_normal ? Distribution::normal : source.distribution,
                       columns[i], rows);
  }
  root_.apply(columns, rows);
  for (std::size_t i = 0; i < sources_.size(); ++i) {
    const Source& source = sources_[i];
    const bool stays_normal = source.distribution == Distribution::normal && std::isinf(source.dof);
    if (source.starts_normal && !stays_normal && !source.in_t) {
      std::transform(columns[i], columns[i] + rows, columns[i],
                     [&](double z) { return through_copula(z, source.distribution, source.dof); });
    }
  }
  for (Divisor& divisor : divisors_) {
    boost::random::chi_squared_distribution<double> chi_squared(divisor.dof);
    SplitMix stream{divisor.state};
    for (std::size_t row = 0; row < rows; ++row) {
      const double factor = std::sqrt(divisor.dof / chi_squared(stream));
      for (const std::size_t i : divisor.members) {
        columns[i][row] *= factor;
      }
    }
  }
}

}  // namespace leafwise
